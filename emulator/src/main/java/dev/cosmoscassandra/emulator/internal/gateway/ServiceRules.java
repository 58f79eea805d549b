package dev.cosmoscassandra.emulator.internal.gateway;

import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.internal.cql.Statement;
import dev.cosmoscassandra.emulator.internal.meter.Catalog;
import dev.cosmoscassandra.emulator.internal.wire.Errors;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import org.jspecify.annotations.Nullable;

/** What the service refuses although Cassandra would accept it. */
record ServiceRules(Settings settings, Catalog catalog) {
  private static final int MAX_ROW_BYTES = 2 << 20;

  /** The error for a write that the service refuses whatever the budget. */
  @Nullable Reply refusal(Call call, Region region) {
    if (call.kind() != Request.Kind.WRITE) {
      return null;
    } else if (call.isLoggedBatch()) {
      return Errors.of(
          CqlError.SERVER_ERROR,
          "Logged batches are not supported by the service yet. Please use unlogged batches instead.");
    } else if (region.index() > 0 && !settings.multiRegionWrites()) {
      return Errors.of(
          CqlError.UNAUTHORIZED,
          "The requested operation cannot be performed at this region: "
              + region.name()
              + " is not the write region. Forbidden (403); Substatus: 3");
    }
    for (Operation operation : call.operations()) {
      Reply refusal = refusal(operation);
      if (refusal != null) {
        return refusal;
      }
    }
    return null;
  }

  private @Nullable Reply refusal(Operation operation) {
    if (!(operation.statement() instanceof Statement.Write write)) {
      return null;
    } else if (operation.bytes() > MAX_ROW_BYTES) {
      return Errors.of(
          CqlError.WRITE_FAILURE, "Request size is too large. RequestEntityTooLarge (413)");
    } else if (write.usingTimestamp() && !catalog.keepsCellTimestamps(write.table())) {
      return Errors.of(
          CqlError.INVALID,
          "User specified timestamp not supported for this table. Please re-create the table with cosmosdb_cell_level_timestamp=true AND cosmosdb_cell_level_timestamp_tombstones=true AND cosmosdb_cell_level_timetolive=true.");
    } else if (write.conditional() && settings.multiRegionWrites()) {
      return Errors.of(
          CqlError.SERVER_ERROR,
          "Lightweight transactions are not implemented yet for multiple write locations");
    }
    return null;
  }
}
