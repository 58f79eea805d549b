package dev.cosmoscassandra.spark.metrics;

import dev.cosmoscassandra.retry.internal.pace.Usage.Stat;
import dev.cosmoscassandra.spark.internal.metrics.TableUsage;
import java.time.Duration;

/** What all of an application's JVMs have spent on one table, at one moment. Immutable. */
public final class TableMetrics {
  private final TableUsage usage;

  TableMetrics(TableUsage usage) {
    this.usage = usage;
  }

  /** The account's host and port. */
  public String account() {
    return usage.account();
  }

  /** The keyspace, as the server stores its name. */
  public String keyspace() {
    return usage.table().keyspace();
  }

  /** The table, as the server stores its name. */
  public String table() {
    return usage.table().table();
  }

  /** The RU that the service charged; estimates where it reported none. */
  public double requestUnits() {
    return usage.get(Stat.REQUEST_UNITS);
  }

  /** Requests sent, retries included. */
  public long requests() {
    return Math.round(usage.get(Stat.REQUESTS));
  }

  /** Requests that the service refused for lack of RU. */
  public long throttles() {
    return Math.round(usage.get(Stat.THROTTLES));
  }

  /** Requests sent again, after a throttle or any other error. */
  public long retries() {
    return Math.round(usage.get(Stat.RETRIES));
  }

  /** Wall-clock time in which the table was in use. */
  public Duration activeTime() {
    return Duration.ofMillis(Math.round(usage.seconds() * 1000));
  }

  /** The part of the active time in which requests waited for RU or for the cap. */
  public Duration waitingTime() {
    return Duration.ofMillis(Math.round(usage.waitingSeconds() * 1000));
  }

  /** RU served in about the last second; 0 when the table is at rest. */
  public double requestUnitsPerSecond() {
    return usage.rate();
  }

  /**
   * The RU that each physical partition served, in the order of the token ring. It is an estimate
   * that takes the partitions to be equally wide, and it leaves out keys other than one int or one
   * text. Empty if the service does not say how many there are.
   */
  public double[] requestUnitsByPartition() {
    return usage.byPartition();
  }

  /** The share of the table's RU/s that this work's keys can reach, from 0 to 1; 1 if unknown. */
  public double reachableShare() {
    return usage.reach();
  }

  /** What held the work back and what would help. The wording may change. */
  public String advice() {
    return usage.advice();
  }

  @Override
  public String toString() {
    return usage.line();
  }
}
