package dev.cosmoscassandra.emulator.internal.gateway;

import com.datastax.oss.protocol.internal.Message;
import com.datastax.oss.protocol.internal.request.Batch;
import com.datastax.oss.protocol.internal.request.Execute;
import com.datastax.oss.protocol.internal.request.Query;
import com.datastax.oss.protocol.internal.request.query.QueryOptions;
import dev.cosmoscassandra.emulator.internal.wire.Frames;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Replaces the timestamp that a client gave a write by the time at which it is applied. Leaving it
 * to Cassandra would not do, as its threads may take up two writes in either order.
 */
final class ServerTimestamps {
  // One for the JVM, because emulators can share their rows.
  private static final AtomicLong LAST_MICROS = new AtomicLong();

  private ServerTimestamps() {}

  /** The frame of a write, with a later timestamp than any before it. */
  static ByteBuf stamp(Call write) {
    long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    long micros = LAST_MICROS.updateAndGet(last -> Math.max(last + 1, now));
    return Frames.encode(0, stamped(write, micros));
  }

  private static Message stamped(Call write, long micros) {
    if (write.frame().message instanceof Batch batch) {
      return new Batch(
          batch.type,
          batch.queriesOrIds,
          batch.values,
          batch.consistency,
          batch.serialConsistency,
          micros,
          batch.keyspace,
          batch.nowInSeconds);
    }
    QueryOptions given = write.options();
    QueryOptions options =
        new QueryOptions(
            given.consistency,
            given.positionalValues,
            given.namedValues,
            given.skipMetadata,
            given.pageSize,
            given.pagingState,
            given.serialConsistency,
            micros,
            given.keyspace,
            given.nowInSeconds);
    return write.frame().message instanceof Query query
        ? new Query(query.query, options)
        : new Execute(write.preparedId(), options);
  }
}
