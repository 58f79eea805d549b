package dev.cosmoscassandra.emulator.internal.gateway;

import dev.cosmoscassandra.emulator.internal.tls.CertificateChooser;
import dev.cosmoscassandra.emulator.internal.tls.Identity;
import dev.cosmoscassandra.emulator.internal.wire.FrameSplitter;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.ServerSocketChannel;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A listening socket with its connections. It serves one node of each account that shares it. */
final class Listener {
  private final SharedAddress shared;
  private final InetSocketAddress address;
  private final Channel server;
  private final List<Node> nodes = new ArrayList<>();
  private final Set<ClientConnection> clients = new HashSet<>();

  Listener(SharedAddress shared, InetSocketAddress wanted) {
    this.shared = shared;
    ServerSocketChannel socket = bind(wanted);
    address = new InetSocketAddress(wanted.getAddress(), socket.socket().getLocalPort());
    // The socket is bound already, so registering it is all that is left and cannot block.
    server =
        new ServerBootstrap()
            .group(shared.loop(), shared.loop())
            .channelFactory(
                (ChannelFactory<NioServerSocketChannel>) () -> new NioServerSocketChannel(socket))
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accept(channel);
                  }
                })
            .register()
            .channel();
  }

  InetSocketAddress address() {
    return address;
  }

  void add(Node node) {
    nodes.add(node);
  }

  void remove(Node node) {
    nodes.remove(node);
    clientsOf(node).forEach(ClientConnection::close);
  }

  boolean isUnused() {
    return nodes.isEmpty();
  }

  void close() {
    server.close().addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
    List.copyOf(clients).forEach(ClientConnection::close);
  }

  /** The connections that have logged in to a node. */
  List<ClientConnection> clientsOf(Node node) {
    return clients.stream().filter(client -> client.isLoggedInTo(node)).toList();
  }

  /** The node of the account with this user name, if it is served here. */
  @Nullable Node nodeOf(String account) {
    return nodes.stream()
        .filter(node -> node.gateway().settings().account().equals(account))
        .findFirst()
        .orElse(null);
  }

  /** Whether an account lives behind this address, but is stopped or has moved. */
  boolean isAway(String account) {
    return shared.hasAccount(account) && nodeOf(account) == null;
  }

  private void accept(Channel channel) {
    if (nodes.isEmpty()) {
      channel.close().addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
      return;
    }
    Gateway first = nodes.get(0).gateway();
    // Among several accounts, a connection is counted when its log-in names one.
    boolean counted = nodes.size() == 1;
    if (counted) {
      first.countConnection();
    }
    ClientConnection client = new ClientConnection(this, channel, counted);
    clients.add(client);
    channel.closeFuture().addListener(closed -> clients.remove(client));
    if (first.settings().tls()) {
      List<Identity> identities = nodes.stream().map(node -> node.gateway().identity()).toList();
      channel.pipeline().addLast(CertificateChooser.among(identities));
    }
    channel.pipeline().addLast(Gateway.flushBatcher(), new FrameSplitter(), client);
  }

  private static ServerSocketChannel bind(InetSocketAddress address) {
    try {
      ServerSocketChannel socket = ServerSocketChannel.open();
      try {
        return socket.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address, 1024);
      } catch (IOException e) {
        socket.close();
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot listen on "
              + address.getAddress().getHostAddress()
              + ":"
              + address.getPort()
              + ": "
              + e.getMessage(),
          e);
    }
  }
}
