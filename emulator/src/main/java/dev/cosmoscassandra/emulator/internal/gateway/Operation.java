package dev.cosmoscassandra.emulator.internal.gateway;

import dev.cosmoscassandra.emulator.internal.cql.Statement;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import dev.cosmoscassandra.emulator.internal.meter.KeyRange;

/** One statement of a request, with the size of what it carries and the keys that it touches. */
record Operation(Statement statement, long bytes, KeyRange keys) {
  TableName table() {
    return statement.table();
  }
}
