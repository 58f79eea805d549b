package dev.cosmoscassandra.emulator.internal.gateway;

import com.datastax.oss.protocol.internal.Frame;
import com.datastax.oss.protocol.internal.Message;
import com.datastax.oss.protocol.internal.request.Batch;
import com.datastax.oss.protocol.internal.request.Execute;
import com.datastax.oss.protocol.internal.request.Options;
import com.datastax.oss.protocol.internal.request.Prepare;
import com.datastax.oss.protocol.internal.request.Query;
import com.datastax.oss.protocol.internal.request.query.QueryOptions;
import com.datastax.oss.protocol.internal.response.result.Prepared;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.internal.cql.PartitionKey;
import dev.cosmoscassandra.emulator.internal.cql.Statement;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import dev.cosmoscassandra.emulator.internal.meter.KeyRange;
import dev.cosmoscassandra.emulator.internal.meter.Placement;
import dev.cosmoscassandra.emulator.internal.meter.ServiceTokens;
import dev.cosmoscassandra.emulator.internal.wire.Errors;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns frames into calls, and remembers prepared statements for that. */
final class Inspector {
  /** A prepared statement that this gateway has not seen, or has forgotten. */
  static final class UnpreparedException extends Exception {
    private static final long serialVersionUID = 1;
    private final byte[] id;

    UnpreparedException(byte[] id) {
      this.id = id;
    }

    Reply reply() {
      return Errors.of(
          CqlError.UNPREPARED,
          "Prepared query with ID " + HexFormat.of().formatHex(id) + " not found",
          TableName.NONE,
          id);
    }
  }

  /** {@code keyPositions} is empty unless every part of the partition key is a bind marker. */
  private record Known(Statement statement, List<Integer> keyPositions, int textBytes) {}

  private static final Statement NO_STATEMENT = new Statement.Other("");

  private final Placement placement;
  private final Map<ByteBuffer, Known> prepared = new HashMap<>();
  private final Map<TableName, PartitionKey> partitionKeys = new HashMap<>();

  Inspector(Placement placement) {
    this.placement = placement;
  }

  void remember(Statement statement, Prepared result) {
    int[] positions = result.variablesMetadata.pkIndices;
    List<Integer> key = positions == null ? List.of() : Arrays.stream(positions).boxed().toList();
    prepared.put(ByteBuffer.wrap(result.preparedQueryId), known(statement, key));
  }

  /** Keeps the partition keys of the tables that are made through this gateway. */
  void schemaChanged(Statement.Ddl ddl) {
    TableName target = ddl.table();
    if (ddl.action() == Statement.Action.CREATE && !target.isKeyspace()) {
      partitionKeys.put(target, new PartitionKey(ddl.cql()));
    } else if (ddl.action() == Statement.Action.DROP) {
      partitionKeys
          .keySet()
          .removeIf(
              name ->
                  target.isKeyspace()
                      ? name.keyspace().equals(target.keyspace())
                      : name.equals(target));
    }
  }

  void forgetAll() {
    prepared.clear();
  }

  Call inspect(ByteBuf bytes, Frame frame, String keyspace) throws UnpreparedException {
    Message message = frame.message;
    if (message instanceof Execute execute) {
      return single(bytes, frame, resolve(execute.queryId, keyspace), execute.options);
    } else if (message instanceof Query query) {
      return single(bytes, frame, resolve(query.query, keyspace), query.options);
    } else if (message instanceof Prepare prepare) {
      return free(bytes, frame, Request.Kind.PREPARE, Statement.parse(prepare.cqlQuery, keyspace));
    } else if (message instanceof Batch batch && !batch.queriesOrIds.isEmpty()) {
      List<Operation> operations = new ArrayList<>(batch.queriesOrIds.size());
      for (int i = 0; i < batch.queriesOrIds.size(); i++) {
        Known known = resolve(batch.queriesOrIds.get(i), keyspace);
        List<ByteBuffer> values = batch.values.get(i);
        operations.add(
            new Operation(known.statement, known.textBytes + size(values), key(known, values)));
      }
      Statement first = operations.get(0).statement();
      return new Call(
          bytes,
          frame,
          first.table().isUserTable() ? Request.Kind.WRITE : Request.Kind.SYSTEM,
          first,
          operations);
    }
    return free(
        bytes,
        frame,
        message instanceof Options ? Request.Kind.HEARTBEAT : Request.Kind.SYSTEM,
        NO_STATEMENT);
  }

  private Known resolve(Object textOrId, String keyspace) throws UnpreparedException {
    if (textOrId instanceof byte[] id) {
      Known known = prepared.get(ByteBuffer.wrap(id));
      if (known == null) {
        throw new UnpreparedException(id);
      }
      return known;
    }
    return known(Statement.parse((String) textOrId, keyspace), List.of());
  }

  // The text counts towards a row's size, as it holds the column names and any literals.
  private static Known known(Statement statement, List<Integer> keyPositions) {
    return new Known(statement, keyPositions, ByteBufUtil.utf8Bytes(statement.cql()));
  }

  private static Call free(ByteBuf bytes, Frame frame, Request.Kind kind, Statement statement) {
    return new Call(
        bytes, frame, kind, statement, List.of(new Operation(statement, 0, KeyRange.ALL)));
  }

  private Call single(ByteBuf bytes, Frame frame, Known known, QueryOptions options) {
    Statement statement = known.statement;
    if (statement instanceof Statement.Ddl) {
      return free(bytes, frame, Request.Kind.DDL, statement);
    } else if (!statement.table().isUserTable()) {
      return free(bytes, frame, Request.Kind.SYSTEM, statement);
    }
    long valueBytes = size(options.positionalValues) + size(options.namedValues.values());
    if (statement instanceof Statement.TextBatch batch) {
      long share = valueBytes / batch.writes().size();
      return new Call(
          bytes,
          frame,
          Request.Kind.WRITE,
          statement,
          batch.writes().stream()
              .map(
                  write ->
                      new Operation(
                          write, ByteBufUtil.utf8Bytes(write.cql()) + share, KeyRange.ALL))
              .toList());
    }
    KeyRange keys =
        frame.message instanceof Query
            ? keyInText(statement, options)
            : key(known, options.positionalValues);
    if (statement instanceof Statement.Select select && !keys.isOneKey()) {
      keys = page(select, options);
    } else if (statement instanceof Statement.Feed feed) {
      keys = new FeedArguments(feed, options).payingKeys();
    }
    Request.Kind kind =
        statement instanceof Statement.Select || statement instanceof Statement.Feed
            ? Request.Kind.READ
            : Request.Kind.WRITE;
    return new Call(
        bytes,
        frame,
        kind,
        statement,
        List.of(new Operation(statement, known.textBytes + valueBytes, keys)));
  }

  /** A page is metered where it resumes: after the last row sent, or at the scan's start. */
  private KeyRange page(Statement.Select select, QueryOptions options) {
    ByteBuffer lastKey = PagingStates.lastKey(options.pagingState);
    if (lastKey != null) {
      return placement.ofPage(ServiceTokens.of(lastKey));
    } else if (!select.scan()) {
      return KeyRange.ALL;
    }
    long lower = token(select.lower(), options, Long.MIN_VALUE);
    long upper = token(select.upper(), options, Long.MAX_VALUE);
    // A range leaves out its lower bound, which may be the last token of the partition before.
    return placement.ofPage(lower == upper || lower == Long.MAX_VALUE ? lower : lower + 1);
  }

  private KeyRange keyInText(Statement statement, QueryOptions options) {
    PartitionKey key = partitionKeys.get(statement.table());
    return key == null
        ? KeyRange.ALL
        : place(key.valuesIn(statement.cql(), marker -> boundValue(marker, options)));
  }

  private KeyRange place(List<ByteBuffer> components) {
    return components.isEmpty() ? KeyRange.ALL : placement.ofKey(ServiceTokens.of(components));
  }

  private KeyRange key(Known known, List<ByteBuffer> values) {
    List<ByteBuffer> components = new ArrayList<>(known.keyPositions.size());
    for (int position : known.keyPositions) {
      if (position >= values.size() || values.get(position) == null) {
        return KeyRange.ALL;
      }
      components.add(values.get(position));
    }
    return place(components);
  }

  private static long token(Statement.@Nullable Term bound, QueryOptions options, long unknown) {
    if (bound == null) {
      return unknown;
    } else if (bound.isLiteral()) {
      try {
        return Long.parseLong(bound.text());
      } catch (NumberFormatException e) {
        return unknown;
      }
    }
    ByteBuffer value = boundValue(bound, options);
    return value != null && value.remaining() == Long.BYTES
        ? value.getLong(value.position())
        : unknown;
  }

  static @Nullable ByteBuffer boundValue(Statement.Term marker, QueryOptions options) {
    return marker.position() < options.positionalValues.size()
        ? options.positionalValues.get(marker.position())
        : options.namedValues.get(marker.text());
  }

  private static long size(Collection<ByteBuffer> values) {
    long bytes = 0;
    for (ByteBuffer value : values) {
      bytes += value == null ? 0 : value.remaining();
    }
    return bytes;
  }
}
