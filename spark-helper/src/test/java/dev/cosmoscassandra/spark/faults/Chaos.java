package dev.cosmoscassandra.spark.faults;

import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Fault;
import dev.cosmoscassandra.emulator.Injection;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.Requests;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** A seeded mix of passing faults on an emulator, until closed. */
final class Chaos implements AutoCloseable {
  private static final List<CqlError> AMBIGUOUS =
      List.of(
          CqlError.WRITE_TIMEOUT,
          CqlError.READ_TIMEOUT,
          CqlError.WRITE_FAILURE,
          CqlError.READ_FAILURE,
          CqlError.UNAVAILABLE,
          CqlError.SERVER_ERROR);

  private final CosmosEmulator emulator;
  private final SplittableRandom random;
  private final List<Injection> injections = new ArrayList<>();
  private volatile CompletableFuture<Void> outage = CompletableFuture.completedFuture(null);

  Chaos(CosmosEmulator emulator, long seed) {
    this.emulator = emulator;
    this.random = new SplittableRandom(seed);
    planOutage();
    Predicate<Request> rows =
        request -> request.kind() == Request.Kind.READ || request.kind() == Request.Kind.WRITE;
    for (CqlError error : AMBIGUOUS) {
      maybe(Fault.error(error), 0.01);
      maybe(Fault.error(error).afterApplying().on(rows), 0.01);
    }
    maybe(Fault.overloaded(Duration.ofMillis(random.nextInt(1, 100))), 0.03);
    maybe(Fault.overloaded("Request rate is large"), 0.02);
    maybe(Fault.overloaded("The request did not complete due to a transient service error."), 0.02);
    maybe(Fault.error(CqlError.IS_BOOTSTRAPPING), 0.01);
    maybe(Fault.error(CqlError.UNPREPARED), 0.02);
    maybe(Fault.hold(Duration.ofMillis(random.nextInt(10, 900))), 0.01);
    maybe(Fault.silence().on(rows), 0.004);
    maybe(Fault.silence().afterApplying().on(rows), 0.004);
    maybe(Fault.dropConnection(), 0.005);
    maybe(Fault.dropConnection().afterApplying().on(rows), 0.005);
    maybe(Fault.emptyPage().on(request -> request.kind() == Request.Kind.READ), 0.2);
    maybe(Fault.partialBatch(), 0.5);
  }

  /** From some request on, the table's reads or writes never succeed again. */
  void addLastingFault(String keyspace, String table) {
    List<Fault> faults =
        List.of(
            Fault.overloaded(Duration.ofMillis(50)),
            Fault.silence(),
            Fault.error(CqlError.UNAVAILABLE),
            Fault.error(CqlError.SERVER_ERROR));
    Predicate<Request> target =
        random.nextBoolean() ? Requests.writes(keyspace, table) : Requests.reads(keyspace, table);
    injections.add(
        emulator.inject(
            faults.get(random.nextInt(faults.size())).on(target).skip(random.nextInt(60))));
  }

  int hits() {
    return (int) injections.stream().mapToLong(Injection::hits).sum();
  }

  private void maybe(Fault fault, double mostLikely) {
    if (random.nextBoolean()) {
      injections.add(
          emulator.inject(
              fault.withProbability(random.nextDouble(0.1, 1) * mostLikely, random.nextLong())));
    }
  }

  /** In two runs of three, the account restarts or loses the read region at some request. */
  private void planOutage() {
    int kind = random.nextInt(3);
    AtomicInteger countdown = new AtomicInteger(random.nextInt(1, 350));
    Runnable stop =
        () -> {
          if (kind == 1) {
            emulator.stop();
          } else {
            emulator.stopRegion("East US");
          }
        };
    injections.add(
        emulator.inject(
            Fault.silence()
                .on(
                    request -> {
                      if (kind > 0 && countdown.decrementAndGet() == 0) {
                        outage =
                            CompletableFuture.runAsync(stop)
                                .thenRunAsync(
                                    emulator::restart,
                                    CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS));
                      }
                      return false; // it only counts
                    })));
  }

  @Override
  public void close() {
    emulator.clearFaults();
    outage.join();
  }
}
