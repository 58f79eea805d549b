package dev.cosmoscassandra.emulator;

import static java.util.Objects.requireNonNull;

import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.JdkLoggerFactory;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The emulator as a command. */
@Command(
    name = "cosmos-cassandra-emulator",
    sortOptions = false,
    usageHelpAutoWidth = true,
    description =
        "Runs an emulator of Azure Cosmos DB for Apache Cassandra on loopback until it is stopped. Its data ends with it.")
public final class EmulatorMain implements Callable<Integer> {
  @Option(names = "--port", description = "Default: a free port.")
  private int port;

  @Option(
      names = "--host-name",
      paramLabel = "NAME",
      description = "The name in the certificate and connection string. Default: ${DEFAULT-VALUE}.")
  private String hostName = "localhost";

  @Option(names = "--account", description = "The user name. Default: ${DEFAULT-VALUE}.")
  private String account = "emulator";

  @Option(names = "--key", description = "The password. Default: a random one.")
  private @Nullable String key;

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

  @Option(
      names = "--certificate-name",
      paramLabel = "NAME",
      description = "Default: the host name.")
  private @Nullable String certificateName;

  @Option(
      names = "--settings-file",
      paramLabel = "FILE",
      description = "Writes Spark settings to this properties file once the emulator is ready.")
  private @Nullable Path settingsFile;

  @Option(names = "--exit-with-stdin", description = "Ends when standard input closes.")
  private boolean exitWithStdin;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  @SuppressWarnings("UnusedVariable") // Picocli acts on it.
  private boolean help;

  private EmulatorMain() {}

  public static void main(String[] arguments) {
    // Netty would otherwise find SLF4J without a provider, which prints a warning.
    InternalLoggerFactory.setDefaultFactory(JdkLoggerFactory.INSTANCE);
    System.exit(
        new CommandLine(new EmulatorMain())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (failure, command, parsed) -> {
                  command
                      .getErr()
                      .println(
                          Objects.requireNonNullElse(failure.getMessage(), failure.toString()));
                  return failure instanceof IllegalArgumentException
                      ? CommandLine.ExitCode.USAGE
                      : CommandLine.ExitCode.SOFTWARE;
                })
            .execute(arguments));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    CosmosEmulator.Builder builder = builder();
    if (settingsFile != null) {
      Arguments.check(
          !Files.isDirectory(settingsFile) && Files.isWritable(folderOf(settingsFile)),
          "--settings-file",
          settingsFile,
          "a file in a writable folder");
    }
    try (CosmosEmulator emulator = builder.start()) {
      if (settingsFile != null) {
        writeSettings(emulator, settingsFile);
      }
      System.out.println("Connection string:    " + emulator.connectionString());
      System.out.println("Trust store:          " + emulator.trustStore());
      System.out.println("Trust store password: " + emulator.trustStorePassword());
      if (exitWithStdin) {
        System.in.transferTo(OutputStream.nullOutputStream());
      } else {
        new CountDownLatch(1).await();
      }
    }
    return CommandLine.ExitCode.OK;
  }

  private CosmosEmulator.Builder builder() {
    CosmosEmulator.Builder builder =
        CosmosEmulator.builder()
            .port(port)
            .hostName(hostName)
            .account(account)
            .meter(meter)
            .latency(Duration.ofMillis(latencyMillis))
            .retryHints(retryHints())
            .reportCharges(!noCharges)
            .chargeFactor(chargeFactor)
            .serverSideRetry(Duration.ofMillis(serverSideRetryMillis))
            .multiRegionWrites(multiRegionWrites)
            .peers(peers)
            .feedRanges(!noFeedRanges)
            .throttledFeed(throttledFeed)
            .tls(!noTls);
    Optional.ofNullable(key).ifPresent(builder::key);
    Optional.ofNullable(regions).ifPresent(builder::regions);
    Optional.ofNullable(tlsProtocols).ifPresent(builder::tlsProtocols);
    Optional.ofNullable(cipherSuites).ifPresent(builder::cipherSuites);
    Optional.ofNullable(certificateName).ifPresent(builder::certificateName);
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

  private static void writeSettings(CosmosEmulator emulator, Path file) throws IOException {
    Properties settings = new Properties();
    settings.putAll(emulator.sparkSettings());
    settings.setProperty("spark.cosmosCassandra.connectionString", emulator.connectionString());
    // A temporary file is created readable by its owner alone.
    Path partial = Files.createTempFile(folderOf(file), "settings", ".partial");
    try {
      try (OutputStream out = Files.newOutputStream(partial)) {
        settings.store(out, "Settings for a running Cosmos Cassandra emulator");
      }
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private static Path folderOf(Path file) {
    return requireNonNull(file.toAbsolutePath().getParent());
  }
}
