package dev.cosmoscassandra.emulator.internal.gateway;

import com.datastax.oss.protocol.internal.request.Startup;
import com.datastax.oss.protocol.internal.response.event.SchemaChangeEvent;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.internal.wire.Errors;
import dev.cosmoscassandra.emulator.internal.wire.FrameSplitter;
import dev.cosmoscassandra.emulator.internal.wire.Frames;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One client's connection to Cassandra. Requests keep the client's stream ids. */
@SuppressWarnings("FutureReturnValueIgnored") // Write failures reach exceptionCaught.
final class BackendLink extends SimpleChannelInboundHandler<ByteBuf> {
  private static final System.Logger LOG = System.getLogger(BackendLink.class.getName());

  private final ClientConnection client;
  private final Map<Integer, Consumer<Reply>> waiting = new HashMap<>();
  private @Nullable Channel channel;
  private boolean closing;

  BackendLink(ClientConnection client) {
    super(false);
    this.client = client;
  }

  /** Connects and starts up, then passes on Cassandra's answer. */
  void open(EventLoop loop, InetSocketAddress address, Consumer<Reply> then) {
    ChannelFuture connecting =
        new Bootstrap()
            .group(loop)
            .channel(NioSocketChannel.class)
            .handler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel opened) {
                    opened
                        .pipeline()
                        .addLast(Gateway.flushBatcher(), new FrameSplitter(), BackendLink.this);
                  }
                })
            .connect(address);
    channel = connecting.channel();
    connecting.addListener(done -> send(Frames.encode(0, new Startup()), then));
  }

  /** {@code then} is called exactly once, with an error if the connection is lost. */
  void send(ByteBuf frame, Consumer<Reply> then) {
    if (channel == null || !channel.isActive()) {
      then.accept(lost());
      return;
    }
    waiting.put(Frames.stream(frame), then);
    channel.writeAndFlush(frame, channel.voidPromise());
  }

  /** Closes once nothing is in flight, so that what Cassandra did is still charged and recorded. */
  void close() {
    closing = true;
    if (channel != null && waiting.isEmpty()) {
      channel.close();
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, ByteBuf frame) {
    int stream = Frames.stream(frame);
    Reply reply = Reply.ofFrame(frame);
    Consumer<Reply> then = waiting.remove(stream);
    if (then != null) {
      then.accept(reply);
    } else if (stream == Frames.EVENT_STREAM && reply.decode() instanceof SchemaChangeEvent) {
      // Cassandra's other events would name its own address.
      client.send(stream, reply, 0);
    }
    if (closing) {
      close();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    client.close();
    List<Consumer<Reply>> abandoned = List.copyOf(waiting.values());
    waiting.clear();
    abandoned.forEach(then -> then.accept(lost()));
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException)) {
      LOG.log(System.Logger.Level.WARNING, "Cannot handle a reply from Cassandra", cause);
    }
    context.close();
  }

  private static Reply lost() {
    return Errors.of(CqlError.SERVER_ERROR, "The emulator cannot reach its Cassandra.");
  }
}
