package dev.cosmoscassandra.spark.internal.budget;

import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.pace.Usage;
import java.io.Serializable;
import java.util.ArrayList;

/** What one JVM tells the driver. */
final class Report implements Serializable {
  private static final long serialVersionUID = 1;

  final String client;

  /** Whether it asks for shares, or only posts usage. */
  final boolean asks;

  final ArrayList<Line> lines = new ArrayList<>();

  Report(String client, boolean asks) {
    this.client = client;
    this.asks = asks;
  }

  /** The part about one table. */
  static final class Line implements Serializable {
    private static final long serialVersionUID = 1;

    final String account;
    final TableName table;

    /** Since the last report. */
    final Usage usage;

    /** RU/s lately served. */
    final double rate;

    /** The application's cap, or NaN if the driver is to look it up. */
    final double limit;

    /** RU/s that the JVM could use: 0 when idle, infinite when it waits for its share. */
    final double demand;

    Line(String account, TableName table, Usage usage, double rate, double limit, double demand) {
      this.account = account;
      this.table = table;
      this.usage = usage;
      this.rate = rate;
      this.limit = limit;
      this.demand = demand;
    }
  }
}
