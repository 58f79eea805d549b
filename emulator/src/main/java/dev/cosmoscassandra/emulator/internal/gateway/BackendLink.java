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
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A connection to Cassandra. It gives requests stream ids of its own, because a client uses an id
 * again once it has an answer, which for a late request is before Cassandra's.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Write failures reach exceptionCaught.
final class BackendLink extends SimpleChannelInboundHandler<ByteBuf> {
  private static final System.Logger LOG = System.getLogger(BackendLink.class.getName());

  private final Consumer<Reply> onSchemaChange;
  private final Runnable onClosed;
  private final BitSet streams = new BitSet();
  private final Map<Integer, Consumer<Reply>> waiting = new HashMap<>();
  private @Nullable Channel channel;
  private boolean closing;

  BackendLink(Consumer<Reply> onSchemaChange, Runnable onClosed) {
    super(false);
    this.onSchemaChange = onSchemaChange;
    this.onClosed = onClosed;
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
    int stream = streams.nextClearBit(0);
    if (channel == null || !channel.isActive() || stream > Short.MAX_VALUE) {
      then.accept(lost());
      return;
    }
    streams.set(stream);
    waiting.put(stream, then);
    Frames.setStream(frame, stream);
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
      streams.clear(stream);
      then.accept(reply);
    } else if (stream == Frames.EVENT_STREAM && reply.decode() instanceof SchemaChangeEvent) {
      // Cassandra's other events would name its own address.
      onSchemaChange.accept(reply);
    }
    if (closing) {
      close();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    onClosed.run();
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
