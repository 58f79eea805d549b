package dev.cosmoscassandra.spark.internal.budget;

import dev.cosmoscassandra.connection.internal.task.Budget;
import dev.cosmoscassandra.connection.internal.task.Callers;
import dev.cosmoscassandra.connection.internal.task.WriteClaims;
import dev.cosmoscassandra.retry.internal.call.TableTraffic;
import dev.cosmoscassandra.retry.internal.driver.DriverThreads;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A JVM's end of the application's budget. One daemon thread reports to the driver four times a
 * second while any table is in use. Requests never wait for that thread, except for a first share:
 * if the driver is slow, they go on with the last one.
 */
public final class SharedBudget implements Budget, AutoCloseable {
  /** The way to the {@link Coordinator}. It may block. */
  public interface Link {
    byte @Nullable [] ask(byte[] report) throws Exception;
  }

  static final double PERIOD_SECONDS = 0.25;

  private static final Logger LOG = LoggerFactory.getLogger(SharedBudget.class);

  private final String client;
  private final int expectedClients;
  private final Link link;
  private final Map<TableTraffic, Share> shares = new ConcurrentHashMap<>();
  private final Semaphore urgent = new Semaphore(0);
  private volatile boolean closed;

  private SharedBudget(String client, int expectedClients, Link link) {
    this.client = client;
    this.expectedClients = expectedClients;
    this.link = link;
  }

  /**
   * Starts one and makes it this JVM's budget.
   *
   * @param expectedClients by how much to divide a cap if the driver has never answered
   */
  public static SharedBudget start(String client, int expectedClients, Link link) {
    SharedBudget budget = new SharedBudget(client, expectedClients, link);
    DriverThreads.daemon("cosmos-cassandra-budget", budget::run).start();
    Callers.install(budget);
    WriteClaims.install((key, attempt) -> new ClaimRequest(key, attempt).ask(link));
    return budget;
  }

  @Override
  public void join(TableTraffic traffic, double limit, boolean current) {
    if (shares
        .computeIfAbsent(traffic, key -> new Share(key, expectedClients))
        .join(limit, current)) {
      urgent.release();
    }
  }

  @Override
  public void use(TableTraffic traffic) {
    Share share = shares.get(traffic);
    if (share != null && !closed && share.use()) {
      urgent.release();
    }
  }

  /** A message for the coordinator with the usage that it has not heard of, if there is any. */
  public Optional<byte[]> usageReport() {
    Report report = new Report(client, false);
    for (Share share : shares.values()) {
      Optional.ofNullable(share.usage()).ifPresent(report.lines::add);
    }
    return report.lines.isEmpty() ? Optional.empty() : Optional.of(Wire.encode(report));
  }

  @Override
  public void close() {
    closed = true;
    urgent.release();
    Callers.install(null);
    WriteClaims.install(null);
    shares.values().forEach(Share::lift);
  }

  private void run() {
    while (!closed) {
      try {
        urgent.tryAcquire((long) (PERIOD_SECONDS * 1000), TimeUnit.MILLISECONDS);
        urgent.drainPermits();
        ask();
      } catch (InterruptedException e) {
        return;
      } catch (Exception e) {
        LOG.debug("The driver did not answer; going on with the last shares", e);
      }
    }
  }

  private void ask() throws Exception {
    Report report = new Report(client, true);
    List<Share> asking = new ArrayList<>();
    for (Share share : shares.values()) {
      Report.Line line = share.ask();
      if (line != null) {
        report.lines.add(line);
        asking.add(share);
      }
    }
    byte[] answer = asking.isEmpty() ? null : link.ask(Wire.encode(report));
    if (answer != null && !closed) {
      Grant[] grants = Wire.decode(answer, Grant[].class);
      for (int i = 0; i < grants.length; i++) {
        asking.get(i).accept(grants[i]);
      }
    }
  }
}
