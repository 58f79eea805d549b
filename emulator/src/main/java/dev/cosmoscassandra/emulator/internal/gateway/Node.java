package dev.cosmoscassandra.emulator.internal.gateway;

import com.datastax.oss.protocol.internal.response.event.TopologyChangeEvent;
import dev.cosmoscassandra.emulator.internal.wire.FrameSplitter;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.ServerSocketChannel;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One address that the account listens on, and its row in the ring. */
final class Node {
  private final Gateway gateway;
  private final Region region;
  private final boolean ownsTokens;
  private final Set<ClientConnection> clients = new HashSet<>();
  private InetAddress address;
  private UUID hostId = UUID.randomUUID();
  private boolean announced = true;
  private @Nullable Channel listener;

  Node(Gateway gateway, Region region, InetAddress address, boolean ownsTokens) {
    this.gateway = gateway;
    this.region = region;
    this.address = address;
    this.ownsTokens = ownsTokens;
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

  void announce(TopologyChangeEvent event) {
    List.copyOf(clients).forEach(client -> client.announce(event));
  }

  /** Listens, unless it does already, and returns the port. */
  int listen(int port) {
    if (listener != null) {
      return port;
    }
    ServerSocketChannel socket = bind(port);
    // The socket is bound already, so registering it is all that is left and cannot block.
    listener =
        new ServerBootstrap()
            .group(gateway.loop(), gateway.loop())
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
    return socket.socket().getLocalPort();
  }

  private ServerSocketChannel bind(int port) {
    try {
      ServerSocketChannel socket = ServerSocketChannel.open();
      try {
        return socket
            .setOption(StandardSocketOptions.SO_REUSEADDR, true)
            .bind(new InetSocketAddress(address, port), 1024);
      } catch (IOException e) {
        socket.close();
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot listen on " + address.getHostAddress() + ":" + port + ": " + e.getMessage(), e);
    }
  }

  /** Closes the listener and every connection. */
  void stop() {
    if (listener != null) {
      listener.close().addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
      listener = null;
    }
    List.copyOf(clients).forEach(ClientConnection::close);
  }

  private void accept(Channel channel) {
    gateway.countConnection();
    ClientConnection client = new ClientConnection(gateway, this, channel);
    clients.add(client);
    channel.closeFuture().addListener(closed -> clients.remove(client));
    if (gateway.settings().tls()) {
      channel.pipeline().addLast(new SslHandler(gateway.identity().newServerEngine()));
    }
    channel.pipeline().addLast(Gateway.flushBatcher(), new FrameSplitter(), client);
  }
}
