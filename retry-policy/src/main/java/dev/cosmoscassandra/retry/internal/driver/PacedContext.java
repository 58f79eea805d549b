package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.ProtocolVersion;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.loadbalancing.LoadBalancingPolicy;
import com.datastax.oss.driver.api.core.retry.RetryPolicy;
import com.datastax.oss.driver.api.core.session.ProgrammaticArguments;
import com.datastax.oss.driver.internal.core.channel.ChannelFactory;
import com.datastax.oss.driver.internal.core.context.DefaultDriverContext;
import com.datastax.oss.driver.internal.core.metadata.TopologyMonitor;
import com.datastax.oss.driver.internal.core.metadata.schema.queries.SchemaQueriesFactory;
import com.datastax.oss.driver.internal.core.metadata.schema.queries.SchemaRows;
import com.datastax.oss.driver.internal.core.session.RequestProcessorRegistry;
import com.datastax.oss.protocol.internal.ProtocolConstants.ErrorCode;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.call.Backoff;
import dev.cosmoscassandra.retry.internal.call.Caller;
import dev.cosmoscassandra.retry.internal.call.Requests;
import dev.cosmoscassandra.retry.internal.cql.Inspector;
import dev.failsafe.Failsafe;
import java.time.Duration;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The driver's wiring, with our parts in the places where it has no public hook. */
final class PacedContext extends DefaultDriverContext {
  private final Destination destination;
  private final Supplier<Caller> callers;
  private final Inspector inspector = new Inspector();

  PacedContext(
      DriverConfigLoader loader,
      ProgrammaticArguments arguments,
      Destination destination,
      Supplier<Caller> callers) {
    super(loader, arguments);
    this.destination = destination;
    this.callers = callers;
  }

  @Override
  protected RequestProcessorRegistry buildRequestProcessorRegistry() {
    Requests requests = new Requests(destination.address(), callers, inspector);
    return PacedProcessors.replacing(
        super.buildRequestProcessorRegistry(), requests, getSessionName());
  }

  @Override
  protected Map<String, RetryPolicy> buildRetryPolicies() {
    Map<String, RetryPolicy> policies = new HashMap<>();
    RetryPolicy policy = new ReadFailover();
    getConfig().getProfiles().keySet().forEach(profile -> policies.put(profile, policy));
    return policies;
  }

  @Override
  protected Map<String, LoadBalancingPolicy> buildLoadBalancingPolicies() {
    Map<String, LoadBalancingPolicy> policies = new HashMap<>(super.buildLoadBalancingPolicies());
    IdentityHashMap<LoadBalancingPolicy, LoadBalancingPolicy> wrapped = new IdentityHashMap<>();
    policies.replaceAll(
        (profile, configured) ->
            wrapped.computeIfAbsent(
                configured,
                policy -> new RegionPolicy(this, profile, destination, inspector, policy)));
    return policies;
  }

  @Override
  protected TopologyMonitor buildTopologyMonitor() {
    return new AccountTopology(this, destination.isKnownAccount());
  }

  /**
   * The service documents v4 alone, but has been seen to accept versions that it does not speak.
   */
  @Override
  protected ChannelFactory buildChannelFactory() {
    ChannelFactory factory = super.buildChannelFactory();
    if (!getConfig().getDefaultProfile().isDefined(DefaultDriverOption.PROTOCOL_VERSION)) {
      factory.setProtocolVersion(ProtocolVersion.V4);
    }
    return factory;
  }

  /** After one throttled schema query the driver goes on as if the account had no tables. */
  @Override
  protected SchemaQueriesFactory buildSchemaQueriesFactory() {
    SchemaQueriesFactory queries = super.buildSchemaQueriesFactory();
    Duration deadline = callers.get().deadline();
    dev.failsafe.RetryPolicy<SchemaRows> policy =
        dev.failsafe.RetryPolicy.<SchemaRows>builder()
            .withMaxRetries(-1)
            .withMaxDuration(deadline)
            .abortOn(this::isFinal)
            .withDelayFn(run -> Backoff.after(run.getLastException(), run.getAttemptCount()))
            .build();
    return () ->
        () ->
            Failsafe.with(policy)
                .with(Timer.executor())
                .getStageAsync(run -> queries.newInstance().execute());
  }

  private boolean isFinal(Throwable error) {
    // Codes from here on blame the query or the user.
    return ConnectFailure.errorCode(error) >= ErrorCode.SYNTAX_ERROR
        || getMetadataManager().closeFuture().toCompletableFuture().isDone();
  }
}
