package dev.cosmoscassandra.emulator.internal.meter;

import dev.cosmoscassandra.emulator.Counters;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Counts reads and writes, for each table and in all. */
public final class Ledger {
  private static final class Tally {
    double requestUnits;
    long requests;
    long refusals;
    long firstArrival;
    long lastReply;

    void add(double units, boolean refused, long arrival, long reply) {
      firstArrival = requests == 0 ? arrival : Math.min(firstArrival, arrival);
      lastReply = requests == 0 ? reply : Math.max(lastReply, reply);
      requestUnits += units;
      requests++;
      refusals += refused ? 1 : 0;
    }

    Counters counters() {
      return new Counters(
          requestUnits, requests, refusals, Duration.ofNanos(lastReply - firstArrival));
    }
  }

  private final Map<TableName, Tally> tables = new HashMap<>();
  private Tally total = new Tally();

  /** Counts one request, which a batch spreads over several tables. */
  public void record(Map<TableName, Double> charges, boolean refused, long arrival, long reply) {
    double sum = 0;
    for (Map.Entry<TableName, Double> charge : charges.entrySet()) {
      tables
          .computeIfAbsent(charge.getKey(), table -> new Tally())
          .add(charge.getValue(), refused, arrival, reply);
      sum += charge.getValue();
    }
    total.add(sum, refused, arrival, reply);
  }

  public Counters counters(TableName table) {
    return tables.getOrDefault(table, new Tally()).counters();
  }

  public Counters counters() {
    return total.counters();
  }

  public void reset() {
    tables.clear();
    total = new Tally();
  }
}
