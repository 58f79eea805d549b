package dev.cosmoscassandra.emulator.internal.wire;

import com.datastax.oss.protocol.internal.ProtocolConstants;
import com.datastax.oss.protocol.internal.ProtocolConstants.ErrorCode;
import com.datastax.oss.protocol.internal.response.Error;
import com.datastax.oss.protocol.internal.response.error.AlreadyExists;
import com.datastax.oss.protocol.internal.response.error.FunctionFailure;
import com.datastax.oss.protocol.internal.response.error.ReadFailure;
import com.datastax.oss.protocol.internal.response.error.ReadTimeout;
import com.datastax.oss.protocol.internal.response.error.Unavailable;
import com.datastax.oss.protocol.internal.response.error.Unprepared;
import com.datastax.oss.protocol.internal.response.error.WriteFailure;
import com.datastax.oss.protocol.internal.response.error.WriteTimeout;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/** CQL errors, in the service's words where those are known. */
@SuppressWarnings("AvoidCommonTypeNames") // The protocol library's Error, not java.lang's.
public final class Errors {
  private static final int QUORUM = ProtocolConstants.ConsistencyLevel.LOCAL_QUORUM;

  private Errors() {}

  /** The text of a refusal for lack of budget. The closing quote is missing in the original too. */
  public static String throttledText(Optional<Duration> hint) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    String activity = new UUID(random.nextLong(), random.nextLong()).toString();
    return "Request rate is large: ActivityID="
        + activity
        + hint.map(wait -> ", RetryAfterMs=" + wait.plusNanos(999_999).toMillis()).orElse("")
        + ", Additional details='Response status code does not indicate success: TooManyRequests (429); Substatus: 3200; ActivityId: "
        + activity
        + "; Reason: ({\r\n  \"Errors\": [\r\n    \"Request rate is large. More Request Units may be needed, so no changes were made. Please retry this request later. Learn more: http://aka.ms/cosmosdb-error-429\"\r\n  ]\r\n});";
  }

  public static Reply of(CqlError error, String message) {
    return of(error, message, TableName.NONE, new byte[0]);
  }

  /** An error about a request; some codes carry its table or its prepared statement's id. */
  public static Reply of(CqlError error, String message, TableName table, byte[] preparedId) {
    String simple = ProtocolConstants.WriteType.SIMPLE;
    return Reply.of(
        switch (error) {
          case SERVER_ERROR -> new Error(ErrorCode.SERVER_ERROR, message);
          case PROTOCOL_ERROR -> new Error(ErrorCode.PROTOCOL_ERROR, message);
          case AUTH_ERROR -> new Error(ErrorCode.AUTH_ERROR, message);
          case UNAVAILABLE -> new Unavailable(message, QUORUM, 1, 0);
          case OVERLOADED -> new Error(ErrorCode.OVERLOADED, message);
          case IS_BOOTSTRAPPING -> new Error(ErrorCode.IS_BOOTSTRAPPING, message);
          case TRUNCATE_ERROR -> new Error(ErrorCode.TRUNCATE_ERROR, message);
          case WRITE_TIMEOUT -> new WriteTimeout(message, QUORUM, 0, 1, simple);
          case READ_TIMEOUT -> new ReadTimeout(message, QUORUM, 0, 1, false);
          case READ_FAILURE -> new ReadFailure(message, QUORUM, 0, 1, 1, Map.of(), false);
          case FUNCTION_FAILURE -> new FunctionFailure(message, table.keyspace(), "", List.of());
          case WRITE_FAILURE -> new WriteFailure(message, QUORUM, 0, 1, 1, Map.of(), simple);
          case SYNTAX_ERROR -> new Error(ErrorCode.SYNTAX_ERROR, message);
          case UNAUTHORIZED -> new Error(ErrorCode.UNAUTHORIZED, message);
          case INVALID -> new Error(ErrorCode.INVALID, message);
          case CONFIG_ERROR -> new Error(ErrorCode.CONFIG_ERROR, message);
          case ALREADY_EXISTS -> new AlreadyExists(message, table.keyspace(), table.table());
          case UNPREPARED -> new Unprepared(message, preparedId);
        });
  }
}
