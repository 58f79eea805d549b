package dev.cosmoscassandra.emulator;

import dev.cosmoscassandra.emulator.internal.backend.Backend;
import dev.cosmoscassandra.emulator.internal.gateway.Settings;
import dev.cosmoscassandra.emulator.internal.meter.Charges;
import dev.cosmoscassandra.emulator.internal.tls.Identity;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a builder has been told, starting from the defaults. The builder checks each value. */
final class Choices {
  Meter meter = Meter.BUCKET;
  Duration latency = Duration.ZERO;
  RetryHints retryHints = RetryHints.exact();
  boolean reportCharges = true;
  double chargeFactor = 1;
  int port;
  String hostName = "localhost";
  boolean tls = true;
  String account = "emulator";
  @Nullable String key;
  Duration serverSideRetry = Duration.ZERO;
  List<String> regions = List.of("West US");
  boolean multiRegionWrites;
  PeerRows peers = PeerRows.NORMAL;
  List<String> tlsProtocols = List.of("TLSv1.3", "TLSv1.2");
  List<String> cipherSuites = List.of();
  @Nullable String certificateName;
  boolean feedRanges = true;
  ThrottledFeed throttledFeed = ThrottledFeed.ZERO_CHARGE;
  int feedPageRows = 250;
  boolean fullFeedPages;

  Settings settings() {
    return new Settings(
        meter,
        latency,
        retryHints::hintFor,
        reportCharges,
        new Charges(chargeFactor),
        port,
        tls,
        account,
        key != null ? key : randomKey(),
        serverSideRetry,
        regions,
        multiRegionWrites,
        peers,
        feedRanges,
        throttledFeed,
        feedPageRows,
        fullFeedPages,
        Backend.keepsChangeFeed());
  }

  Identity newIdentity() {
    return new Identity(
        certificateName != null ? certificateName : hostName, tlsProtocols, cipherSuites);
  }

  private static String randomKey() {
    byte[] bytes = new byte[64];
    new SecureRandom().nextBytes(bytes);
    return Base64.getEncoder().encodeToString(bytes);
  }
}
