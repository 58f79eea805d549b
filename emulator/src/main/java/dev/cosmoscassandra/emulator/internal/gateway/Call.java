package dev.cosmoscassandra.emulator.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.datastax.oss.protocol.internal.Frame;
import com.datastax.oss.protocol.internal.ProtocolConstants;
import com.datastax.oss.protocol.internal.request.Batch;
import com.datastax.oss.protocol.internal.request.Execute;
import com.datastax.oss.protocol.internal.request.Prepare;
import com.datastax.oss.protocol.internal.request.Query;
import com.datastax.oss.protocol.internal.request.query.QueryOptions;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.internal.cql.Statement;
import dev.cosmoscassandra.emulator.internal.wire.Frames;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * A request, understood.
 *
 * @param bytes the encoded frame
 * @param statement the statement, or the first of a protocol batch
 * @param operations one for each statement, so at least one
 */
record Call(
    ByteBuf bytes,
    Frame frame,
    Request.Kind kind,
    Statement statement,
    List<Operation> operations) {
  /** The paging state of an injected empty first page. Cassandra never sees it. */
  private static final ByteBuffer START =
      ByteBuffer.wrap("emulator-v1-first-page".getBytes(UTF_8)).asReadOnlyBuffer();

  Request describe(String region) {
    String cql = String.join("; ", texts());
    return new Request(kind, statement.table().keyspace(), statement.table().table(), cql, region);
  }

  /** The text of the statement, or the different texts in a protocol batch. */
  List<String> texts() {
    return frame.message instanceof Batch
        ? operations.stream().map(each -> each.statement().cql()).distinct().toList()
        : List.of(statement.cql());
  }

  /** Whether it matters, after its client has gone, that it is applied. */
  boolean changesData() {
    return kind == Request.Kind.WRITE || kind == Request.Kind.DDL;
  }

  boolean isMetered() {
    return kind == Request.Kind.READ || kind == Request.Kind.WRITE;
  }

  boolean isFeed() {
    return statement instanceof Statement.Feed;
  }

  boolean isLoggedBatch() {
    return frame.message instanceof Batch batch
        ? batch.type == ProtocolConstants.BatchType.LOGGED
        : statement instanceof Statement.TextBatch text && text.logged();
  }

  QueryOptions options() {
    if (frame.message instanceof Query query) {
      return query.options;
    }
    return frame.message instanceof Execute execute ? execute.options : QueryOptions.DEFAULT;
  }

  /** The id of the first prepared statement; empty if there is none. */
  byte[] preparedId() {
    if (frame.message instanceof Batch batch) {
      return batch.queriesOrIds.stream()
          .filter(byte[].class::isInstance)
          .map(byte[].class::cast)
          .findFirst()
          .orElse(new byte[0]);
    }
    return frame.message instanceof Execute execute ? execute.queryId : new byte[0];
  }

  /** A paging state that makes the client ask for this same page again. */
  ByteBuffer samePage() {
    return Objects.requireNonNullElse(options().pagingState, START);
  }

  /** The frame for Cassandra, without what only the gateway understands. */
  ByteBuf forBackend() {
    if (statement instanceof Statement.Ddl ddl && frame.message instanceof Query query) {
      return Frames.encode(frame.streamId, new Query(ddl.backendCql(), query.options));
    } else if (statement instanceof Statement.Ddl ddl && frame.message instanceof Prepare) {
      // The comment gives statements that differ only in the service's options different ids.
      UUID original = UUID.nameUUIDFromBytes(ddl.cql().getBytes(UTF_8));
      return Frames.encode(
          frame.streamId, new Prepare("/* " + original + " */ " + ddl.backendCql()));
    } else if (START.equals(options().pagingState)) {
      QueryOptions given = options();
      QueryOptions first =
          new QueryOptions(
              given.consistency,
              given.positionalValues,
              given.namedValues,
              given.skipMetadata,
              given.pageSize,
              null,
              given.serialConsistency,
              given.defaultTimestamp,
              given.keyspace,
              given.nowInSeconds);
      return Frames.encode(
          frame.streamId,
          frame.message instanceof Query
              ? new Query(statement.cql(), first)
              : new Execute(preparedId(), first));
    }
    return bytes;
  }

  /** Whether this is a protocol batch whose keys are all known, and not all the same. */
  boolean spansPartitions() {
    return frame.message instanceof Batch
        && operations.stream().allMatch(each -> each.keys().isOneKey())
        && !operations.stream().allMatch(this::isInFirstPartition);
  }

  /** The part of a protocol batch that falls in its first statement's partition. */
  Call firstPartition() {
    Batch batch = (Batch) frame.message;
    List<Integer> kept =
        IntStream.range(0, operations.size())
            .filter(i -> isInFirstPartition(operations.get(i)))
            .boxed()
            .toList();
    ByteBuf part =
        Frames.encode(
            frame.streamId,
            new Batch(
                batch.type,
                kept.stream().map(batch.queriesOrIds::get).toList(),
                kept.stream().map(batch.values::get).toList(),
                batch.consistency,
                batch.serialConsistency,
                batch.defaultTimestamp,
                batch.keyspace,
                batch.nowInSeconds));
    return new Call(
        part, Frames.decode(part), kind, statement, kept.stream().map(operations::get).toList());
  }

  private boolean isInFirstPartition(Operation operation) {
    Operation first = operations.get(0);
    return operation.table().equals(first.table()) && operation.keys().equals(first.keys());
  }
}
