package dev.cosmoscassandra.retry.internal.driver;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.datastax.oss.driver.api.core.metadata.EndPoint;
import com.datastax.oss.driver.internal.core.adminrequest.AdminRow;
import com.datastax.oss.driver.internal.core.context.InternalDriverContext;
import com.datastax.oss.driver.internal.core.metadata.DefaultEndPoint;
import com.datastax.oss.driver.internal.core.metadata.DefaultNodeInfo;
import com.datastax.oss.driver.internal.core.metadata.DefaultTopologyMonitor;
import dev.cosmoscassandra.retry.internal.call.AccountSigns;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Collections;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Describes a Cosmos account to the driver as one node for each region. Any other server is left as
 * it describes itself.
 *
 * <ul>
 *   <li>The home node is whatever the account's host name leads to, which is the write region. Its
 *       name is resolved for each connection and its id is fixed, so a restart under a new address
 *       or host id is only a reconnection.
 *   <li>Only the home node owns tokens. Regions announce the same ones, which breaks the driver's
 *       token map, and the connector cannot scan without that.
 *   <li>Other regions are announced by IP address. Each address is labelled with the account's host
 *       name, and that is the name that TLS verifies.
 * </ul>
 *
 * <p>{@link RegionPolicy} keeps the control connection on the home node, so the local row is
 * home's.
 */
final class AccountTopology extends DefaultTopologyMonitor {
  static final UUID HOME = id("home");

  private final AccountSigns signs;
  private volatile boolean account;
  private volatile @Nullable String homeRegion;

  AccountTopology(InternalDriverContext context, AccountSigns signs) {
    super(context);
    this.signs = signs;
    this.account = signs.isAccount();
  }

  /** Settled once the first node list has been read. */
  boolean isAccount() {
    return account;
  }

  /** An account has one schema, and asking costs two queries from a small budget. */
  @Override
  public CompletionStage<Boolean> checkSchemaAgreement() {
    return signs.isAccount()
        ? CompletableFuture.completedFuture(true)
        : super.checkSchemaAgreement();
  }

  /** The driver calls this first, with the local row. */
  @Override
  protected @Nullable InetSocketAddress getBroadcastRpcAddress(AdminRow row, EndPoint local) {
    if (!row.contains("peer")) {
      if (homeRegion == null) {
        signs.onClusterName(String.valueOf(row.getString("cluster_name")));
        account = local.resolve() instanceof InetSocketAddress && signs.isAccount();
      }
      homeRegion = row.getString("data_center");
    }
    if (!account) {
      return super.getBroadcastRpcAddress(row, local);
    }
    // Topology events find a node by this address. Home has none, so no event can remove it.
    return row.contains("peer")
        ? new InetSocketAddress(row.getInetAddress("rpc_address"), address(local).getPort())
        : null;
  }

  @Override
  protected boolean isPeerValid(AdminRow row) {
    if (!account) {
      return super.isPeerValid(row);
    }
    String region = row.getString("data_center");
    return region != null
        && !region.equals(homeRegion)
        && row.getInetAddress("rpc_address") != null
        && row.getUuid("host_id") != null;
  }

  @Override
  protected DefaultNodeInfo.Builder nodeInfoBuilder(
      AdminRow row, @Nullable InetSocketAddress rpcAddress, EndPoint local) {
    DefaultNodeInfo.Builder node = super.nodeInfoBuilder(row, rpcAddress, local);
    if (!account) {
      return node;
    }
    String name = address(local).getHostString();
    int port = address(local).getPort();
    if (!row.contains("peer")) {
      return node.withHostId(HOME)
          .withEndPoint(new DefaultEndPoint(InetSocketAddress.createUnresolved(name, port)));
    }
    InetAddress labelled = labelled(name, Objects.requireNonNull(rpcAddress).getAddress());
    return node.withHostId(id("region " + row.getString("data_center")))
        .withTokens(Collections.emptySet())
        .withEndPoint(new DefaultEndPoint(new InetSocketAddress(labelled, port)));
  }

  private static InetSocketAddress address(EndPoint endPoint) {
    return (InetSocketAddress) endPoint.resolve();
  }

  private static InetAddress labelled(String name, InetAddress address) {
    try {
      return InetAddress.getByAddress(name, address.getAddress());
    } catch (UnknownHostException e) {
      throw new AssertionError("An InetAddress has a legal length", e);
    }
  }

  private static UUID id(String name) {
    return UUID.nameUUIDFromBytes(name.getBytes(UTF_8));
  }
}
