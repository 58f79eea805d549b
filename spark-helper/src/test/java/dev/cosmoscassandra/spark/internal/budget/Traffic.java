package dev.cosmoscassandra.spark.internal.budget;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.MeteredRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The requests to one table, as the gateway saw them. */
final class Traffic {
  private final Queue<MeteredRequest> requests = new ConcurrentLinkedQueue<>();

  Traffic(CosmosEmulator emulator, String table) {
    emulator.onRequest(
        request -> {
          if (request.table().equals(table)) {
            requests.add(request);
          }
        });
  }

  int count() {
    return requests.size();
  }

  void clear() {
    requests.clear();
  }

  /** RU/s over the last two seconds. */
  double recentRate() {
    long since = System.nanoTime() - 2_000_000_000L;
    return requests.stream()
            .filter(request -> request.nanoTime() > since)
            .mapToDouble(MeteredRequest::requestUnits)
            .sum()
        / 2;
  }

  /** The most RU by which any stretch of the traffic ran ahead of this rate. */
  double largestBurstOver(double rate) {
    List<MeteredRequest> ordered =
        requests.stream().sorted(Comparator.comparingLong(MeteredRequest::nanoTime)).toList();
    double ahead = 0;
    double most = 0;
    long last = ordered.get(0).nanoTime();
    for (MeteredRequest request : ordered) {
      ahead =
          Math.max(0, ahead - rate * (request.nanoTime() - last) / 1e9) + request.requestUnits();
      most = Math.max(most, ahead);
      last = request.nanoTime();
    }
    return most;
  }
}
