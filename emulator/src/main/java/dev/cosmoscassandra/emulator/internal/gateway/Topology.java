package dev.cosmoscassandra.emulator.internal.gateway;

import com.datastax.oss.protocol.internal.ProtocolConstants;
import com.datastax.oss.protocol.internal.response.event.TopologyChangeEvent;
import dev.cosmoscassandra.emulator.PeerRows;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;

/** The account's regions and their nodes, which share a port on 127.0.0.1, 127.0.0.2 and so on. */
public final class Topology {
  private static final int PORT_ATTEMPTS = 5;

  private final List<Region> regions = new ArrayList<>();
  private final List<Node> nodes = new ArrayList<>();
  private int port;

  Topology(Gateway gateway, Settings settings) {
    port = settings.port();
    for (String name : settings.regions()) {
      Region region = new Region(regions.size(), name);
      regions.add(region);
      nodes.add(new Node(gateway, region, nextAddress(), true));
    }
    if (settings.peers() != PeerRows.NORMAL) {
      nodes.add(
          new Node(
              gateway,
              regions.get(0),
              nextAddress(),
              settings.peers() == PeerRows.DUPLICATE_TOKENS));
    }
  }

  public int port() {
    return port;
  }

  /** The address of the write region. */
  public InetAddress address() {
    return nodes.get(0).address();
  }

  List<Node> nodes() {
    return nodes;
  }

  public Region region(String name) {
    return regions.stream()
        .filter(region -> region.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "Cannot find the region "
                        + name
                        + ": choose from "
                        + regions.stream().map(Region::name).toList()));
  }

  void resetRequests() {
    regions.forEach(Region::resetRequests);
  }

  void start() {
    int wanted = port;
    for (int attempt = 1; ; attempt++) {
      try {
        for (Node node : nodes) {
          port = node.listen(port);
        }
        return;
      } catch (UncheckedIOException e) {
        stop();
        port = wanted;
        // A port that was free on the first address may be taken on another.
        if (wanted != 0 || attempt == PORT_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  public void start(String region) {
    nodesOf(region).forEach(node -> node.listen(port));
  }

  public void stop() {
    nodes.forEach(Node::stop);
  }

  public void stop(String region) {
    nodesOf(region).forEach(Node::stop);
  }

  /** Moves the write region's node; it listens there after its next start. */
  public void moveTo(InetAddress address) {
    if (!address.isLoopbackAddress()
        || nodes.stream().skip(1).anyMatch(node -> node.address().equals(address))) {
      throw new IllegalArgumentException(
          "Cannot restart at "
              + address.getHostAddress()
              + ": choose a loopback address that no other region uses");
    }
    nodes.get(0).moveTo(address);
  }

  /** Adds a region to {@code system.peers} or removes it, and tells the other nodes' clients. */
  public void setAnnounced(String region, boolean announced) {
    for (Node changed : nodesOf(region)) {
      changed.setAnnounced(announced);
      TopologyChangeEvent event =
          new TopologyChangeEvent(
              announced
                  ? ProtocolConstants.TopologyChangeType.NEW_NODE
                  : ProtocolConstants.TopologyChangeType.REMOVED_NODE,
              new InetSocketAddress(changed.address(), port));
      nodes.stream().filter(node -> !node.equals(changed)).forEach(node -> node.announce(event));
    }
  }

  private List<Node> nodesOf(String name) {
    Region region = region(name);
    return nodes.stream().filter(node -> node.region().equals(region)).toList();
  }

  private InetAddress nextAddress() {
    try {
      return InetAddress.getByAddress(new byte[] {127, 0, 0, (byte) (nodes.size() + 1)});
    } catch (UnknownHostException e) {
      throw new AssertionError("Four bytes are an address", e);
    }
  }
}
