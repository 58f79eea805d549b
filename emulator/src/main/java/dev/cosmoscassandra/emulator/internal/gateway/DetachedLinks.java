package dev.cosmoscassandra.emulator.internal.gateway;

import com.datastax.oss.protocol.internal.ProtocolConstants.ErrorCode;
import com.datastax.oss.protocol.internal.request.Prepare;
import com.datastax.oss.protocol.internal.request.Query;
import dev.cosmoscassandra.emulator.internal.wire.Frames;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import io.netty.buffer.ByteBuf;
import io.netty.channel.EventLoop;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Carries writes to Cassandra without their client's connection, which may have closed or changed
 * its keyspace since they arrived. There is one link for each keyspace in use.
 */
final class DetachedLinks {
  private final EventLoop loop;
  private final InetSocketAddress address;
  private final Map<String, BackendLink> ready = new HashMap<>();
  private final Map<String, List<Consumer<BackendLink>>> opening = new HashMap<>();
  private boolean closed;

  DetachedLinks(EventLoop loop, InetSocketAddress address) {
    this.loop = loop;
    this.address = address;
  }

  /**
   * Sends a call's frame as a connection would after {@code USE keyspace}, or with none if empty.
   */
  void send(Call call, ByteBuf frame, String keyspace, Consumer<Reply> then) {
    withLink(
        keyspace,
        link ->
            link.send(
                frame.copy(),
                reply -> {
                  if (reply.isError(ErrorCode.UNPREPARED)) {
                    // Cassandra forgets statements when their table is altered, and the client is
                    // no longer there to prepare them again.
                    prepare(link, call.texts(), () -> link.send(frame, then));
                  } else {
                    then.accept(reply);
                  }
                }));
  }

  void close() {
    closed = true;
    List.copyOf(ready.values()).forEach(BackendLink::close);
  }

  private static void prepare(BackendLink link, List<String> texts, Runnable then) {
    if (texts.isEmpty()) {
      then.run();
    } else {
      link.send(
          Frames.encode(0, new Prepare(texts.get(0))),
          reply -> prepare(link, texts.subList(1, texts.size()), then));
    }
  }

  private void withLink(String keyspace, Consumer<BackendLink> use) {
    BackendLink link = ready.get(keyspace);
    if (link != null) {
      use.accept(link);
      return;
    }
    List<Consumer<BackendLink>> waiting = opening.computeIfAbsent(keyspace, k -> new ArrayList<>());
    waiting.add(use);
    if (waiting.size() == 1) {
      open(keyspace, waiting);
    }
  }

  private void open(String keyspace, List<Consumer<BackendLink>> waiting) {
    BackendLink link = new BackendLink(event -> {}, () -> ready.remove(keyspace));
    Consumer<Reply> opened =
        reply -> {
          opening.remove(keyspace);
          waiting.forEach(use -> use.accept(link));
          if (reply.isError() || closed) {
            link.close();
          } else {
            ready.put(keyspace, link);
          }
        };
    Query use = new Query("USE " + ChangeFeed.quote(keyspace));
    link.open(
        loop,
        address,
        keyspace.isEmpty() ? opened : started -> link.send(Frames.encode(0, use), opened));
  }
}
