package dev.cosmoscassandra.emulator.internal.meter;

import dev.cosmoscassandra.emulator.Meter;
import java.util.Arrays;
import java.util.Map;

/** RU/s shared equally among physical partitions, however wide their ranges are. */
public final class Budget {
  private final Meter meter;
  private final Allowance[][] byRegion;
  private int throughput;
  private Layout layout;

  Budget(Meter meter, int regions, int throughput, int partitions, long now) {
    this.meter = meter;
    this.throughput = throughput;
    layout = Layout.even(partitions);
    byRegion = new Allowance[regions][];
    Arrays.setAll(byRegion, region -> allowances(partitions, throughput, now));
  }

  public int throughput() {
    return throughput;
  }

  public int partitions() {
    return byRegion[0].length;
  }

  public Layout layout() {
    return layout;
  }

  /** The RU that each partition has served in all regions, since a reset or a change of layout. */
  public long[] served() {
    long[] served = new long[partitions()];
    Arrays.setAll(
        served, i -> Math.round(Arrays.stream(byRegion).mapToDouble(all -> all[i].served).sum()));
    return served;
  }

  void resetServed() {
    Arrays.stream(byRegion).flatMap(Arrays::stream).forEach(allowance -> allowance.served = 0);
  }

  /** Changes the rate. Partitions never merge, and split once one would pass 10,000 RU/s. */
  public void resize(int newThroughput, long now) {
    int needed = partitionsFor(newThroughput, 10_000);
    resize(newThroughput, needed > partitions() ? Layout.even(needed) : layout, now);
  }

  /** A full balance stays full and an empty one empty, so a change gives no burst. Debt stays. */
  public void resize(int newThroughput, Layout newLayout, long now) {
    int partitions = newLayout.ranges().size();
    double growth = (double) newThroughput / throughput;
    throughput = newThroughput;
    for (int region = 0; region < byRegion.length; region++) {
      double balance = Arrays.stream(byRegion[region]).mapToDouble(each -> each.balance(now)).sum();
      Allowance[] resized = allowances(partitions, balance > 0 ? balance * growth : balance, now);
      if (newLayout.equals(layout)) {
        for (int i = 0; i < partitions; i++) {
          resized[i].served = byRegion[region][i].served;
        }
      }
      byRegion[region] = resized;
    }
    layout = newLayout;
  }

  static int partitionsFor(int throughput, int perPartition) {
    return (int) Math.ceil((double) throughput / perPartition);
  }

  /**
   * Adds {@code cost} to {@code costs}, split among partitions by how much of the range each has.
   */
  void split(int region, KeyRange range, double cost, Map<Allowance, Double> costs) {
    int last = layout.indexOf(range.last());
    for (int i = layout.indexOf(range.first()); i <= last; i++) {
      KeyRange owned = layout.ranges().get(i);
      KeyRange overlap =
          new KeyRange(
              Math.max(range.first(), owned.first()), Math.min(range.last(), owned.last()));
      costs.merge(byRegion[region][i], cost * overlap.width() / range.width(), Double::sum);
    }
  }

  private Allowance[] allowances(int partitions, double balance, long now) {
    Allowance[] allowances = new Allowance[partitions];
    Arrays.setAll(
        allowances,
        i -> new Allowance(meter, (double) throughput / partitions, balance / partitions, now));
    return allowances;
  }
}
