package dev.cosmoscassandra.benchmarks.lab;

import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.benchmarks.worker.KeyedWrite;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.Meter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;

/** What all trials share: Cassandra, its seeded tables and the warm worker JVMs. Thread-safe. */
public final class Lab implements AutoCloseable {
  private final Plan plan;
  private final Path logs;
  private final Installation installation = new Installation();
  private final Backend backend;
  private final Map<String, Worker> workers = new ConcurrentHashMap<>();

  public Lab(Plan plan, Path logs) throws IOException {
    this.plan = plan;
    this.logs = logs;
    try (CosmosEmulator first = plan.emulator(Meter.BUCKET)) {
      backend = new Backend(first.backendAddress());
    }
  }

  Backend backend() {
    return backend;
  }

  Installation installation() {
    return installation;
  }

  /** Starts and warms a worker on first use. The peers take turns in theirs. */
  Worker worker(Client client, int seat) {
    boolean ours = client == Client.OURS;
    String name = (ours ? "ours-" : "peers-") + seat;
    Worker worker = workers.get(name);
    if (worker == null || !worker.isAlive()) {
      try {
        worker = new Worker(installation.worker(ours), logs.resolve(name + ".log"));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      workers.put(name, worker);
      warm(ours ? Client.OURS : Client.DOCUMENTED, seat);
    }
    return worker;
  }

  /** The same unthrottled writes, scan and join for every JVM. It warms Cassandra too. */
  private void warm(Client client, int seat) {
    try (Trial trial = new Trial(this, plan, Meter.BUCKET, client, seat, new Phaser(1))) {
      Table table = trial.table(Table.UNLIMITED);
      Table keyed = trial.keyedTable(Table.UNLIMITED, 8);
      Application application = trial.open(Job.DirectJoin.SETTINGS);
      long rows = 400L * plan.seconds();
      for (Job job :
          List.of(
              new Job.Write(table.name(), rows, Job.Layout.EVEN),
              new KeyedWrite.Generated(keyed.name(), rows, KeyedWrite.Keys.SORTED),
              new Job.Scan(table.name(), rows),
              new Job.DirectJoin(table.name(), rows / 4))) {
        application.warmUp(job);
      }
    }
  }

  @Override
  public void close() throws IOException {
    workers.values().forEach(Worker::close);
    backend.close();
    installation.close();
  }
}
