package dev.cosmoscassandra.emulator.internal.gateway;

import com.datastax.oss.protocol.internal.response.event.TopologyChangeEvent;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One address that the account listens on, and its row in the ring. */
final class Node {
  private final Gateway gateway;
  private final Region region;
  private final boolean ownsTokens;
  private InetAddress address;
  private UUID hostId = UUID.randomUUID();
  private boolean announced = true;
  private @Nullable Listener listener;

  Node(Gateway gateway, Region region, InetAddress address, boolean ownsTokens) {
    this.gateway = gateway;
    this.region = region;
    this.address = address;
    this.ownsTokens = ownsTokens;
  }

  Gateway gateway() {
    return gateway;
  }

  Region region() {
    return region;
  }

  InetAddress address() {
    return address;
  }

  UUID hostId() {
    return hostId;
  }

  boolean ownsTokens() {
    return ownsTokens;
  }

  boolean isAnnounced() {
    return announced;
  }

  void setAnnounced(boolean newAnnounced) {
    announced = newAnnounced;
  }

  void moveTo(InetAddress newAddress) {
    address = newAddress;
  }

  void renewHostId() {
    hostId = UUID.randomUUID();
  }

  /** The connections that have logged in here. */
  List<ClientConnection> clients() {
    return listener == null ? List.of() : listener.clientsOf(this);
  }

  void announce(TopologyChangeEvent event) {
    clients().forEach(client -> client.announce(event));
  }

  /** Listens, unless it does already, and returns the port. */
  int listen(int port) {
    if (listener == null) {
      listener = gateway.sharedAddress().attach(this, new InetSocketAddress(address, port));
    }
    return listener.address().getPort();
  }

  /** Stops listening, and closes every connection. */
  void stop() {
    if (listener != null) {
      gateway.sharedAddress().detach(this, listener);
      listener = null;
    }
  }
}
