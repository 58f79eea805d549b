package dev.cosmoscassandra.emulator;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The command's flags for how an account behaves. They apply to each account that it runs. */
final class BehaviourOptions {
  @Option(names = "--meter", description = "bucket (the default) or window.")
  private Meter meter = Meter.BUCKET;

  @Option(
      names = "--latency-ms",
      paramLabel = "MS",
      description = "Added to every reply. Default: 0.")
  private long latencyMillis;

  @Option(
      names = "--retry-hints",
      paramLabel = "HINT",
      description = "RetryAfterMs: exact (the default), none, or fixed milliseconds.")
  private String retryHints = "exact";

  @Option(names = "--no-charges", description = "Leaves RequestCharge out of replies.")
  private boolean noCharges;

  @Option(
      names = "--charge-factor",
      paramLabel = "X",
      description = "Multiplies every charge. Default: 1.")
  private double chargeFactor = 1;

  @Option(
      names = "--hide-placement",
      description = "Places keys on physical partitions by a secret hash instead of by token.")
  private boolean hidePlacement;

  @Option(
      names = "--server-side-retry-ms",
      paramLabel = "MS",
      description = "Holds throttled requests for up to this long.")
  private long serverSideRetryMillis;

  @Option(
      names = "--regions",
      split = ",",
      paramLabel = "NAME",
      description = "The write region first. Default: West US.")
  private String @Nullable [] regions;

  @Option(names = "--multi-region-writes", description = "Every region takes writes.")
  private boolean multiRegionWrites;

  @Option(
      names = "--peers",
      description = "normal (the default), without_tokens or duplicate_tokens.")
  private PeerRows peers = PeerRows.NORMAL;

  @Option(names = "--no-feed-ranges", description = "Refuses to list the change feed's ranges.")
  private boolean noFeedRanges;

  @Option(
      names = "--throttled-feed",
      paramLabel = "ANSWER",
      description = "zero_charge (the default), like_the_tip or overloaded.")
  private ThrottledFeed throttledFeed = ThrottledFeed.ZERO_CHARGE;

  @Option(
      names = "--feed-page-rows",
      paramLabel = "N",
      description = "The most rows in a page of the change feed. Default: 250.")
  private @Nullable Integer feedPageRows;

  @Option(names = "--full-feed-pages", description = "Fills feed pages as far as asked.")
  private boolean fullFeedPages;

  @Option(names = "--no-tls", description = "Speaks plain text.")
  private boolean noTls;

  @Option(
      names = "--tls-protocols",
      split = ",",
      paramLabel = "NAME",
      description = "Default: TLSv1.3,TLSv1.2.")
  private String @Nullable [] tlsProtocols;

  @Option(
      names = "--cipher-suites",
      split = ",",
      paramLabel = "NAME",
      description = "Default: the JDK's.")
  private String @Nullable [] cipherSuites;

  @Option(names = "--cluster-name", paramLabel = "NAME", description = "Default: ${DEFAULT-VALUE}.")
  private String clusterName = "CosmosProd";

  @Option(
      names = "--no-client-timestamps",
      description = "Orders writes as they are applied, whatever their drivers' timestamps.")
  private boolean noClientTimestamps;

  @Option(
      names = "--write-faults",
      paramLabel = "SHARE",
      description =
          "About this share of writes, from 0 to 1, is throttled, times out or loses its connection. Some are applied all the same, at once or late.")
  private double writeFaults;

  CosmosEmulator.Builder builder() {
    Arguments.check(
        writeFaults >= 0 && writeFaults <= 1, "--write-faults", writeFaults, "from 0 to 1");
    CosmosEmulator.Builder builder =
        CosmosEmulator.builder()
            .meter(meter)
            .latency(Duration.ofMillis(latencyMillis))
            .retryHints(retryHints())
            .reportCharges(!noCharges)
            .chargeFactor(chargeFactor)
            .hidePlacement(hidePlacement)
            .serverSideRetry(Duration.ofMillis(serverSideRetryMillis))
            .multiRegionWrites(multiRegionWrites)
            .peers(peers)
            .feedRanges(!noFeedRanges)
            .throttledFeed(throttledFeed)
            .clusterName(clusterName)
            .clientTimestamps(!noClientTimestamps)
            .tls(!noTls);
    Optional.ofNullable(regions).ifPresent(builder::regions);
    Optional.ofNullable(tlsProtocols).ifPresent(builder::tlsProtocols);
    Optional.ofNullable(cipherSuites).ifPresent(builder::cipherSuites);
    if (fullFeedPages) {
      Arguments.check(
          feedPageRows == null,
          "--feed-page-rows",
          String.valueOf(feedPageRows),
          "left out with --full-feed-pages");
      builder.fullFeedPages();
    }
    Optional.ofNullable(feedPageRows).ifPresent(builder::feedPageRows);
    return builder;
  }

  private RetryHints retryHints() {
    Arguments.check(
        retryHints.matches("exact|none|[0-9]{1,9}"),
        "--retry-hints",
        retryHints,
        "exact, none or a number of milliseconds");
    return switch (retryHints) {
      case "exact" -> RetryHints.exact();
      case "none" -> RetryHints.none();
      default -> RetryHints.fixed(Duration.ofMillis(Long.parseLong(retryHints)));
    };
  }

  void injectFaults(CosmosEmulator emulator) {
    if (writeFaults == 0) {
      return;
    }
    Fault timeout = Fault.error(CqlError.WRITE_TIMEOUT);
    List<Fault> faults =
        List.of(
            timeout,
            timeout.afterApplying(),
            timeout.appliedLate(Duration.ofMillis(200)),
            Fault.dropConnection().afterApplying(),
            Fault.overloaded(Duration.ofMillis(20)));
    for (int i = 0; i < faults.size(); i++) {
      emulator.inject(
          faults
              .get(i)
              .on(request -> request.kind() == Request.Kind.WRITE)
              .withProbability(writeFaults / faults.size(), i));
    }
  }
}
