package dev.cosmoscassandra.ambari;

import dev.cosmoscassandra.ambari.internal.Problem;
import dev.cosmoscassandra.ambari.internal.Store;
import dev.cosmoscassandra.ambari.internal.file.FileStore;
import dev.cosmoscassandra.ambari.internal.rest.AmbariAddress;
import dev.cosmoscassandra.ambari.internal.rest.AmbariClient;
import dev.cosmoscassandra.ambari.internal.rest.AmbariStore;
import dev.cosmoscassandra.ambari.internal.rest.Restart;
import dev.cosmoscassandra.ambari.internal.rest.SparkService;
import dev.cosmoscassandra.ambari.internal.rest.Trust;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say whose defaults to change. */
final class TargetOptions {
  private static final String PASSWORD_VARIABLE = "AMBARI_PASSWORD";

  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "Ambari, such as https://CLUSTER.azurehdinsight.net.")
  private @Nullable String url;

  @Option(
      names = "--file",
      paramLabel = "FILE",
      description = "A local spark-defaults.conf, instead of --url.")
  private @Nullable Path file;

  @Option(names = "--user", paramLabel = "NAME", description = "The Ambari user. Default: admin.")
  private String user = "admin";

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description =
          "Holds the Ambari password. Default: the variable "
              + PASSWORD_VARIABLE
              + ", or a prompt.")
  private @Nullable Path passwordFile;

  @Option(names = "--cluster", paramLabel = "NAME", description = "Default: the only cluster.")
  private @Nullable String cluster;

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description =
          "Default: the first there is of spark3-defaults, spark-defaults and spark2-defaults.")
  private @Nullable String type;

  @Option(
      names = "--ca-file",
      paramLabel = "FILE",
      description = "Trust these certificates, in PEM or DER, instead of the JDK's.")
  private @Nullable Path caFile;

  @Option(
      names = "--allow-http",
      description = "Send secrets over plain http to a host that is not loopback.")
  private boolean allowHttp;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "The wait for each answer. Default: 60.")
  private int timeoutSeconds = 60;

  /**
   * The defaults, as just read.
   *
   * @param restart empty for a file
   */
  record Target(Store store, Optional<Restart> restart) {}

  Target open(Terminal terminal) {
    if (file != null && url == null) {
      return new Target(new FileStore(file), Optional.empty());
    }
    if (url == null || file != null) {
      throw new Problem(
          "Give either --url, for Ambari, or --file, for a local spark-defaults.conf");
    }
    URI api = AmbariAddress.api(url, allowHttp);
    Duration timeout = seconds("--timeout", timeoutSeconds);
    if (user.contains(":")) {
      throw new Problem(
          "Cannot use --user with a password in it. Set "
              + PASSWORD_VARIABLE
              + " or give --password-file");
    }
    Optional<SSLContext> trust = Optional.ofNullable(caFile).map(Trust::only);
    String password =
        terminal
            .secret("--password-file", passwordFile, PASSWORD_VARIABLE)
            .or(
                () ->
                    terminal.prompt().apply("Password of " + user + " at " + api.getHost() + ": "))
            .orElseThrow(
                () ->
                    new Problem(
                        "No Ambari password, and no terminal to ask at. Set "
                            + PASSWORD_VARIABLE
                            + " or give --password-file"));
    AmbariClient client = new AmbariClient(api, user, password, trust, timeout);
    SparkService service =
        SparkService.discover(client, Optional.ofNullable(cluster), Optional.ofNullable(type));
    return new Target(
        new AmbariStore(client, service),
        Optional.of(new Restart(client, service, terminal.out()::println)));
  }

  static Duration seconds(String option, int seconds) {
    if (seconds < 1) {
      throw new Problem("Cannot use " + option + " " + seconds + ": give 1 or more seconds");
    }
    return Duration.ofSeconds(seconds);
  }
}
