package dev.cosmoscassandra.retry.internal.driver;

import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.cql.PrepareRequest;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.loadbalancing.LoadBalancingPolicy;
import com.datastax.oss.driver.api.core.loadbalancing.NodeDistance;
import com.datastax.oss.driver.api.core.metadata.Node;
import com.datastax.oss.driver.api.core.session.Request;
import com.datastax.oss.driver.api.core.session.Session;
import com.datastax.oss.driver.internal.core.context.InternalDriverContext;
import com.datastax.oss.driver.internal.core.util.collection.SimpleQueryPlan;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.retry.internal.cql.RequestTraits;
import dev.cosmoscassandra.retry.internal.cql.StatementInspector;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Routes an account's requests by region: reads to the preferred regions in order and then home,
 * writes home alone unless every region takes them. Regions that nobody asked for get no
 * connection, since a private network may not reach them. Any other server keeps its own policy.
 */
final class RegionPolicy implements LoadBalancingPolicy {
  private static final Logger LOG = LoggerFactory.getLogger(RegionPolicy.class);

  /** How often to look for a missing region, in case the service announces none by an event. */
  private static final double LOOK_AGAIN_SECONDS = 30;

  private final InternalDriverContext context;
  private final Destination destination;
  private final StatementInspector inspector;
  private final LoadBalancingPolicy configured;
  private final List<String> preferred = new ArrayList<>();

  private volatile @Nullable DistanceReporter distances;
  private volatile boolean account;
  private volatile List<Node> byPreference = Collections.emptyList();
  private volatile List<Node> home = Collections.emptyList();
  private volatile double lookAgainAt = Double.POSITIVE_INFINITY;

  RegionPolicy(
      InternalDriverContext context,
      String profile,
      Destination destination,
      StatementInspector inspector,
      LoadBalancingPolicy configured) {
    this.context = context;
    this.destination = destination;
    this.inspector = inspector;
    this.configured = configured;
    destination.preferredRegions().forEach(region -> preferred.add(Destination.regionKey(region)));
    String local =
        context
            .getConfig()
            .getProfile(profile)
            .getString(DefaultDriverOption.LOAD_BALANCING_LOCAL_DATACENTER, null);
    if (preferred.isEmpty() && local != null) {
      preferred.add(Destination.regionKey(local));
    }
  }

  @Override
  public void init(Map<UUID, Node> nodes, DistanceReporter reporter) {
    account = ((AccountTopology) context.getTopologyMonitor()).isAccount();
    if (!account) {
      configured.init(nodes, reporter);
      return;
    }
    distances = reporter;
    arrange(nodes.values());
    if (!Double.isInfinite(lookAgainAt)) {
      LOG.warn(
          "{} does not have all of the preferred regions {}, only {}. Until it does, the others"
              + " are used. Check spark.cosmosCassandra.preferredRegions or the local data centre.",
          destination.address(),
          preferred,
          nodes.values().stream().map(Node::getDatacenter).collect(Collectors.toList()));
    }
  }

  @Override
  public Queue<Node> newQueryPlan(@Nullable Request request, @Nullable Session session) {
    if (!account) {
      return configured.newQueryPlan(request, session);
    }
    if (!Double.isInfinite(lookAgainAt) && Timer.now() > lookAgainAt) {
      lookAgainAt = Timer.now() + LOOK_AGAIN_SECONDS;
      context.getMetadataManager().refreshNodes();
    }
    List<Node> nodes = byPreference;
    return new SimpleQueryPlan(
        (nodes.size() > 1 && mayLeaveHome(request, session) ? nodes : home).toArray());
  }

  /** The control connection, which has no request, and schema changes always stay. */
  private boolean mayLeaveHome(@Nullable Request request, @Nullable Session session) {
    if (!(request instanceof Statement) || session == null) {
      return request instanceof PrepareRequest;
    }
    RequestTraits traits = inspector.traits((Statement<?>) request, session);
    return traits.isRead() || (destination.multiRegionWrites() && !traits.table().isMetadata());
  }

  @Override
  public void onAdd(Node node) {
    onChange(() -> configured.onAdd(node));
  }

  @Override
  public void onUp(Node node) {
    onChange(() -> configured.onUp(node));
  }

  @Override
  public void onDown(Node node) {
    onChange(() -> configured.onDown(node));
  }

  @Override
  public void onRemove(Node node) {
    onChange(() -> configured.onRemove(node));
  }

  @Override
  public void close() {
    configured.close();
  }

  private void onChange(Runnable otherwise) {
    if (account) {
      arrange(context.getMetadataManager().getMetadata().getNodes().values());
    } else {
      otherwise.run();
    }
  }

  private synchronized void arrange(Collection<Node> nodes) {
    List<Node> used = new ArrayList<>();
    List<String> missing = new ArrayList<>(preferred);
    for (Node node : nodes) {
      boolean isHome = AccountTopology.HOME.equals(node.getHostId());
      boolean wanted = isHome || rank(node) < preferred.size();
      if (isHome) {
        home = Collections.singletonList(node);
      }
      if (wanted) {
        used.add(node);
      }
      missing.removeIf(Destination.regionKey(node.getDatacenter())::equals);
      if (distances != null) {
        // The connector sizes the pool to every server but its own machine as a remote one.
        distances.setDistance(node, wanted ? NodeDistance.REMOTE : NodeDistance.IGNORED);
      }
    }
    used.sort(Comparator.comparingInt(this::rank));
    byPreference = used;
    lookAgainAt = missing.isEmpty() ? Double.POSITIVE_INFINITY : Timer.now() + LOOK_AGAIN_SECONDS;
  }

  private int rank(Node node) {
    int index = preferred.indexOf(Destination.regionKey(node.getDatacenter()));
    return index < 0 ? preferred.size() : index;
  }
}
