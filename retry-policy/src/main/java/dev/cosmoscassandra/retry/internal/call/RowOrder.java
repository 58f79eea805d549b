package dev.cosmoscassandra.retry.internal.call;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Sends writes to one row one after the other. Cassandra orders them by the client's timestamp, but
 * whether Cosmos does is not documented; if it does not, a retry would overwrite a later write.
 */
final class RowOrder {
  private final Map<List<ByteBuffer>, CompletableFuture<?>> latest = new HashMap<>();

  /** Puts a write in line. Returns when its turn comes, or null if it may go now. */
  synchronized @Nullable CompletableFuture<Void> enter(
      List<List<ByteBuffer>> rows, CompletableFuture<?> write) {
    List<CompletableFuture<?>> earlier = new ArrayList<>(0);
    for (List<ByteBuffer> row : rows) {
      CompletableFuture<?> previous = latest.put(row, write);
      if (previous != null && previous != write && !previous.isDone()) {
        earlier.add(previous);
      }
    }
    return earlier.isEmpty()
        ? null
        : CompletableFuture.allOf(earlier.toArray(new CompletableFuture<?>[0]));
  }

  synchronized void leave(List<List<ByteBuffer>> rows, CompletableFuture<?> write) {
    for (List<ByteBuffer> row : rows) {
      latest.remove(row, write);
    }
  }
}
