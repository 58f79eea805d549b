package dev.cosmoscassandra.emulator;

import java.util.function.Predicate;

/** Filters for {@link Fault#on}. Combine them with {@code and}, {@code or} and {@code negate}. */
public final class Requests {
  private Requests() {}

  public static Predicate<Request> writes(String keyspace, String table) {
    return of(Request.Kind.WRITE).and(to(keyspace, table));
  }

  /** Each page is a read of its own. */
  public static Predicate<Request> reads(String keyspace, String table) {
    return of(Request.Kind.READ).and(to(keyspace, table));
  }

  public static Predicate<Request> prepares() {
    return of(Request.Kind.PREPARE);
  }

  public static Predicate<Request> ddl() {
    return of(Request.Kind.DDL);
  }

  /** Includes the queries that a driver makes while it connects. */
  public static Predicate<Request> systemQueries() {
    return of(Request.Kind.SYSTEM);
  }

  public static Predicate<Request> inRegion(String name) {
    return request -> request.region().equals(name);
  }

  private static Predicate<Request> of(Request.Kind kind) {
    return request -> request.kind() == kind;
  }

  private static Predicate<Request> to(String keyspace, String table) {
    return request -> request.keyspace().equals(keyspace) && request.table().equals(table);
  }
}
