package dev.cosmoscassandra.spark.internal.budget;

import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.retry.internal.Timer;
import dev.cosmoscassandra.spark.internal.metrics.UsageBook;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The driver's end: it files each report's usage and answers with shares. Thread-safe. */
public final class Coordinator {
  private final UsageBook book;
  private final Supplier<Settings> settings;
  private final Map<String, ShareLedger> ledgers = new HashMap<>();

  /**
   * Creates one.
   *
   * @param settings the present settings, for tasks that {@code spark.conf.set} does not reach
   */
  public Coordinator(UsageBook book, Supplier<Settings> settings) {
    this.book = book;
    this.settings = settings;
  }

  /** Takes a report, and returns the grants if it asks for them. An empty message is ignored. */
  public synchronized byte @Nullable [] receive(byte[] message) {
    if (message.length == 0) {
      return null;
    }
    Serializable decoded = Wire.decode(message, Serializable.class);
    if (decoded instanceof ClaimRequest) {
      return Wire.encode(((ClaimRequest) decoded).answer());
    }
    Report report = (Report) decoded;
    for (Report.Line line : report.lines) {
      book.add(report.client, line.account, line.table, line.usage, line.rate);
    }
    return report.asks
        ? Wire.encode(
            report.lines.stream().map(line -> grant(report.client, line)).toArray(Grant[]::new))
        : null;
  }

  private Grant grant(String client, Report.Line line) {
    double limit;
    try {
      limit = Double.isNaN(line.limit) ? settings.get().limit(line.table) : line.limit;
    } catch (IllegalArgumentException e) {
      return new Grant(0, 1, e.getMessage());
    }
    ShareLedger ledger =
        ledgers.computeIfAbsent(line.account + " " + line.table, key -> new ShareLedger());
    return new Grant(ledger.share(Timer.now(), client, limit, line.demand), ledger.clients(), null);
  }
}
