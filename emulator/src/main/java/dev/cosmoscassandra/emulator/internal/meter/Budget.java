package dev.cosmoscassandra.emulator.internal.meter;

import dev.cosmoscassandra.emulator.Meter;
import java.util.Arrays;
import java.util.Map;

/** RU/s shared equally among physical partitions, each owning an equal slice of the key hashes. */
public final class Budget {
  private final Meter meter;
  private final Allowance[][] byRegion;
  private int throughput;

  Budget(Meter meter, int regions, int throughput, int partitions, long now) {
    this.meter = meter;
    this.throughput = throughput;
    byRegion = new Allowance[regions][];
    Arrays.setAll(byRegion, region -> allowances(partitions, throughput, now));
  }

  public int throughput() {
    return throughput;
  }

  public int partitions() {
    return byRegion[0].length;
  }

  /** Changes the rate. Partitions never merge, and split once one would pass 10,000 RU/s. */
  public void resize(int newThroughput, long now) {
    resize(newThroughput, Math.max(partitions(), partitionsFor(newThroughput, 10_000)), now);
  }

  /** A full balance stays full and an empty one empty, so a change gives no burst. Debt stays. */
  public void resize(int newThroughput, int partitions, long now) {
    double growth = (double) newThroughput / throughput;
    throughput = newThroughput;
    for (int region = 0; region < byRegion.length; region++) {
      double balance = Arrays.stream(byRegion[region]).mapToDouble(each -> each.balance(now)).sum();
      byRegion[region] = allowances(partitions, balance > 0 ? balance * growth : balance, now);
    }
  }

  static int partitionsFor(int throughput, int perPartition) {
    return (int) Math.ceil((double) throughput / perPartition);
  }

  /**
   * Adds {@code cost} to {@code costs}, split among partitions by how much of the range each has.
   */
  void split(int region, KeyRange range, double cost, Map<Allowance, Double> costs) {
    Allowance[] allowances = byRegion[region];
    double from = position(range.first());
    double to = position(range.last());
    int first = Math.min((int) from, allowances.length - 1);
    if (to <= first + 1) {
      costs.merge(allowances[first], cost, Double::sum);
      return;
    }
    for (int i = first; i < to; i++) {
      double overlap = Math.min(to, i + 1) - Math.max(from, i);
      costs.merge(allowances[i], cost * overlap / (to - from), Double::sum);
    }
  }

  /** Maps a hash to the range from 0 to the number of partitions. */
  private double position(long hash) {
    return ((double) hash / 0x1p64 + 0.5) * partitions();
  }

  private Allowance[] allowances(int partitions, double balance, long now) {
    Allowance[] allowances = new Allowance[partitions];
    Arrays.setAll(
        allowances,
        i -> new Allowance(meter, (double) throughput / partitions, balance / partitions, now));
    return allowances;
  }
}
