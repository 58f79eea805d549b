package dev.cosmoscassandra.emulator;

/**
 * A request that a {@link Fault} may strike. Names are as stored, without quotes, and empty where
 * the request has none. A batch has the names of its first statement.
 */
public record Request(Kind kind, String keyspace, String table, String cql, String region) {
  /** What a request is for. */
  public enum Kind {
    /** A page of a SELECT on a user's table. */
    READ,
    /** An INSERT, UPDATE, DELETE or batch. */
    WRITE,
    PREPARE,
    /** CREATE, ALTER, DROP or TRUNCATE. */
    DDL,
    /** A query of a system table, USE, or anything else. */
    SYSTEM,
    /** The driver's check of an idle connection. It can be held, ignored or dropped, not failed. */
    HEARTBEAT
  }
}
