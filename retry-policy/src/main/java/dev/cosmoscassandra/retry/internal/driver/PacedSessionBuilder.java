package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.CqlSessionBuilder;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.config.ProgrammaticDriverConfigLoaderBuilder;
import com.datastax.oss.driver.api.core.context.DriverContext;
import com.datastax.oss.driver.api.core.session.ProgrammaticArguments;
import dev.cosmoscassandra.retry.internal.call.Backoff;
import dev.cosmoscassandra.retry.internal.call.Caller;
import dev.cosmoscassandra.retry.internal.call.Unwrapped;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The driver's builder, for a session whose requests are paced and retried. */
public final class PacedSessionBuilder extends CqlSessionBuilder {
  private static final Logger LOG = LoggerFactory.getLogger(PacedSessionBuilder.class);
  private static final Set<String> REACHED = ConcurrentHashMap.newKeySet();

  private final Destination destination;
  private final Supplier<Caller> callers;
  private boolean reachedElsewhere;
  private volatile boolean tls;

  public PacedSessionBuilder(Destination destination, Supplier<Caller> callers) {
    this.destination = destination;
    this.callers = callers;
  }

  /** Adds the driver options that suit the service and that the connector has no setting for. */
  public static ProgrammaticDriverConfigLoaderBuilder forAccount(
      ProgrammaticDriverConfigLoaderBuilder options) {
    return options
        // Azure's load balancer drops a connection after four idle minutes.
        .withDuration(DefaultDriverOption.HEARTBEAT_INTERVAL, Duration.ofSeconds(30))
        .withDuration(DefaultDriverOption.HEARTBEAT_TIMEOUT, Duration.ofSeconds(15))
        .withBoolean(DefaultDriverOption.SOCKET_KEEP_ALIVE, true)
        // Preparing draws on a small budget: do it only where and when a statement is used.
        .withBoolean(DefaultDriverOption.PREPARE_ON_ALL_NODES, false)
        .withBoolean(DefaultDriverOption.REPREPARE_ENABLED, false)
        .withDuration(DefaultDriverOption.METADATA_SCHEMA_WINDOW, Duration.ofMillis(50));
  }

  /**
   * Says that another JVM has connected with these settings. An unreachable server is then an
   * outage to sit out, as it is once this JVM has connected, and not a mistake to report at once.
   */
  public PacedSessionBuilder reachedElsewhere(boolean reached) {
    reachedElsewhere = reached;
    return this;
  }

  @Override
  public CompletionStage<CqlSession> buildAsync() {
    String address = destination.address();
    Caller caller = callers.get();
    RetryPolicy<CqlSession> policy =
        RetryPolicy.<CqlSession>builder()
            .withMaxRetries(-1)
            .withMaxDuration(caller.deadline())
            .abortOn(
                e -> caller.isCancelled() || !ConnectFailure.of(e, tls).isRetried(isKnownToWork()))
            .withDelayFn(run -> Backoff.after(run.getLastException(), run.getAttemptCount()))
            .onRetryScheduled(
                event -> {
                  if (event.getAttemptCount() == 5) {
                    Throwable error = event.getLastException();
                    LOG.warn(
                        "Still trying. {}",
                        ConnectFailure.explain(error, tls, address).getMessage());
                  }
                })
            .build();
    // Not on our timer: building reads files and resolves names.
    return Unwrapped.of(
        Failsafe.with(policy)
            .getStageAsync(run -> super.buildAsync())
            .handle(
                (session, error) -> {
                  if (error != null) {
                    throw ConnectFailure.explain(error, tls, address);
                  }
                  REACHED.add(route());
                  return session;
                }));
  }

  private boolean isKnownToWork() {
    return reachedElsewhere || REACHED.contains(route());
  }

  private String route() {
    return destination.address() + (tls ? " with TLS" : "");
  }

  @Override
  protected DriverContext buildContext(DriverConfigLoader loader, ProgrammaticArguments arguments) {
    tls =
        arguments.getSslEngineFactory() != null
            || loader
                .getInitialConfig()
                .getDefaultProfile()
                .isDefined(DefaultDriverOption.SSL_ENGINE_FACTORY_CLASS);
    return new PacedContext(loader, arguments, destination, callers);
  }
}
