package dev.cosmoscassandra.benchmarks.lab;

import dev.cosmoscassandra.benchmarks.worker.Job;
import dev.cosmoscassandra.emulator.CosmosEmulator;
import dev.cosmoscassandra.emulator.MeteredRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A table behind one emulator: its budget, and every request made of it. Thread-safe. */
public final class Table {
  /** RU/s that no client here can reach. */
  public static final int UNLIMITED = 1_000_000_000;

  private final CosmosEmulator emulator;
  private final String name;
  private final int partitions;
  private final Queue<Trace.Request> requests = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<Void> firstReply = new CompletableFuture<>();
  private volatile int budget;

  Table(CosmosEmulator emulator, String name, int budget, int partitions) {
    this.emulator = emulator;
    this.name = name;
    this.partitions = partitions;
    setBudget(budget);
  }

  public String name() {
    return name;
  }

  /** Changes the RU/s at once, and returns the time on a trace's clock. */
  public double setBudget(int newBudget) {
    budget = newBudget;
    emulator.setThroughput(Job.KEYSPACE, name, newBudget, partitions);
    return now();
  }

  /** Gives the physical partitions these relative widths, until the budget is next set. */
  public void setWidths(double... widths) {
    emulator.setPartitions(Job.KEYSPACE, name, budget, widths);
  }

  /** The time that the busiest physical partition needs, at its RU/s, for what it has served. */
  public double secondsOfBusiestPartition() {
    long[] served = emulator.requestUnitsByPartition(Job.KEYSPACE, name);
    return Arrays.stream(served).max().orElseThrow() / ((double) budget / served.length);
  }

  /** Completes on the gateway's thread. */
  public CompletableFuture<Void> firstReply() {
    return firstReply;
  }

  /** All that has been answered so far. */
  public Trace trace() {
    return Trace.of(new ArrayList<>(requests));
  }

  void forget() {
    requests.clear();
  }

  boolean throttles() {
    return budget != UNLIMITED;
  }

  void record(MeteredRequest request) {
    requests.add(
        new Trace.Request(
            request.nanoTime() / 1e9,
            now(),
            request.requestUnits(),
            request.refused(),
            request.applicationName()));
    firstReply.complete(null);
  }

  static double now() {
    return System.nanoTime() / 1e9;
  }
}
