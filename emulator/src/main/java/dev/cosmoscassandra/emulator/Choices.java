package dev.cosmoscassandra.emulator;

import dev.cosmoscassandra.emulator.internal.backend.Backend;
import dev.cosmoscassandra.emulator.internal.gateway.Gateway;
import dev.cosmoscassandra.emulator.internal.gateway.Settings;
import dev.cosmoscassandra.emulator.internal.gateway.SharedAddress;
import dev.cosmoscassandra.emulator.internal.meter.Charges;
import dev.cosmoscassandra.emulator.internal.meter.Placement;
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
  boolean hidePlacement;
  int port;
  String hostName = "localhost";
  boolean tls = true;
  @Nullable String account;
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
  KeyRotation keyRotation = KeyRotation.DROP_CONNECTIONS;
  String clusterName = "CosmosProd";
  boolean clientTimestamps = true;
  boolean separateData;

  /** The gateway whose address is shared, if any. */
  @Nullable Gateway behind;

  /** Starts a gateway, and hands it with its Cassandra to the new emulator. */
  CosmosEmulator start() {
    SharedAddress address = behind == null ? new SharedAddress() : behind.sharedAddress();
    Settings settings = settings(accountAt(address), behind == null ? port : portOf(behind));
    Identity identity =
        new Identity(
            certificateName != null ? certificateName : hostName,
            tlsProtocols,
            cipherSuites,
            behind == null ? null : behind.identity());
    Backend backend = null;
    try {
      backend = separateData || behind != null ? Backend.separate() : Backend.shared();
      Gateway gateway =
          new Gateway(
              settings, key != null ? key : randomKey(), identity, backend.address(), address);
      Gateway other = behind;
      if (other != null) {
        gateway.run(() -> gateway.topology().moveTo(other.topology().address()));
      }
      return new CosmosEmulator(gateway, backend, hostName);
    } catch (RuntimeException e) {
      identity.close();
      if (backend != null) {
        backend.release();
      }
      throw e;
    }
  }

  private int portOf(Gateway other) {
    int shared = other.get(other.topology()::port);
    Arguments.check(port == 0 || port == shared, "port", port, "that of the emulator in front");
    Arguments.check(tls == other.settings().tls(), "tls", tls, "as on the emulator in front");
    return shared;
  }

  private String accountAt(SharedAddress address) {
    if (account != null) {
      Arguments.check(
          !address.hasAccount(account), "account", account, "unlike the others at its address");
      return account;
    }
    String name = "emulator";
    for (int number = 2; address.hasAccount(name); number++) {
      name = "emulator" + number;
    }
    return name;
  }

  private Settings settings(String userName, int listenPort) {
    return new Settings(
        meter,
        latency,
        retryHints::hintFor,
        reportCharges,
        new Charges(chargeFactor),
        hidePlacement ? Placement.HIDDEN : Placement.BY_TOKEN,
        listenPort,
        tls,
        userName,
        keyRotation,
        clusterName,
        clientTimestamps,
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

  static String randomKey() {
    byte[] bytes = new byte[64];
    new SecureRandom().nextBytes(bytes);
    return Base64.getEncoder().encodeToString(bytes);
  }
}
