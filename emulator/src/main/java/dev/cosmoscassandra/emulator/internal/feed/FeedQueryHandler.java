package dev.cosmoscassandra.emulator.internal.feed;

import dev.cosmoscassandra.emulator.internal.meter.KeyRange;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.apache.cassandra.cql3.BatchQueryOptions;
import org.apache.cassandra.cql3.CQLStatement;
import org.apache.cassandra.cql3.QueryHandler;
import org.apache.cassandra.cql3.QueryOptions;
import org.apache.cassandra.cql3.QueryProcessor;
import org.apache.cassandra.cql3.statements.BatchStatement;
import org.apache.cassandra.cql3.statements.SelectStatement;
import org.apache.cassandra.service.ClientState;
import org.apache.cassandra.service.QueryState;
import org.apache.cassandra.transport.Dispatcher.RequestTime;
import org.apache.cassandra.transport.messages.ResultMessage;
import org.apache.cassandra.utils.MD5Digest;
import org.jspecify.annotations.Nullable;

/** Answers a {@link FeedRequest}, and leaves all else to Cassandra. See {@code jvm.options}. */
public final class FeedQueryHandler implements QueryHandler {
  @Override
  public ResultMessage process(
      CQLStatement statement,
      QueryState state,
      QueryOptions options,
      @Nullable Map<String, ByteBuffer> payload,
      RequestTime time) {
    if (payload != null && statement instanceof SelectStatement select) {
      FeedRequest request = FeedRequest.in(payload);
      List<KeyRange> partitions = FeedRequest.partitionsIn(payload);
      if (request != null) {
        return new ResultMessage.Rows(new TableFeed(select).page(request));
      } else if (!partitions.isEmpty()) {
        return new ResultMessage.Rows(new TableFeed(select).ranges(partitions));
      }
    }
    return QueryProcessor.instance.process(statement, state, options, payload, time);
  }

  @Override
  public CQLStatement parse(String cql, QueryState state, QueryOptions options) {
    return QueryProcessor.instance.parse(cql, state, options);
  }

  @Override
  public ResultMessage.Prepared prepare(
      String cql, ClientState state, Map<String, ByteBuffer> payload) {
    return QueryProcessor.instance.prepare(cql, state, payload);
  }

  @Override
  public QueryHandler.Prepared getPrepared(MD5Digest id) {
    return QueryProcessor.instance.getPrepared(id);
  }

  @Override
  public ResultMessage processPrepared(
      CQLStatement statement,
      QueryState state,
      QueryOptions options,
      Map<String, ByteBuffer> payload,
      RequestTime time) {
    return QueryProcessor.instance.processPrepared(statement, state, options, payload, time);
  }

  @Override
  public ResultMessage processBatch(
      BatchStatement batch,
      QueryState state,
      BatchQueryOptions options,
      Map<String, ByteBuffer> payload,
      RequestTime time) {
    return QueryProcessor.instance.processBatch(batch, state, options, payload, time);
  }
}
