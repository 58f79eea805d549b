package dev.cosmoscassandra.emulator.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.datastax.oss.protocol.internal.ProtocolConstants.DataType;
import com.datastax.oss.protocol.internal.ProtocolConstants.ResultKind;
import com.datastax.oss.protocol.internal.request.Prepare;
import com.datastax.oss.protocol.internal.request.Query;
import com.datastax.oss.protocol.internal.response.result.ColumnSpec;
import com.datastax.oss.protocol.internal.response.result.Prepared;
import com.datastax.oss.protocol.internal.response.result.RawType;
import com.datastax.oss.protocol.internal.response.result.RowsMetadata;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.internal.cql.Statement.Feed;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import dev.cosmoscassandra.emulator.internal.feed.FeedRequest;
import dev.cosmoscassandra.emulator.internal.meter.Catalog;
import dev.cosmoscassandra.emulator.internal.wire.Errors;
import dev.cosmoscassandra.emulator.internal.wire.Frames;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** Turns the service's feed statements into requests to the feed in Cassandra's JVM. */
record ChangeFeed(Settings settings, Catalog catalog, FeedPageSizes pageSizes) {
  private static final Set<Set<String>> FORMS =
      Set.of(
          Set.of(Feed.START_TIME),
          Set.of(Feed.START_TIME, Feed.RANGE),
          Set.of(Feed.FROM_START),
          Set.of(Feed.FROM_START, Feed.RANGE));

  /** {@code withoutRows} asks for an empty page that resumes where this one would have begun. */
  void serve(Call call, boolean withoutRows, BackendLink backend, Consumer<Reply> then) {
    Feed feed = (Feed) call.statement();
    FeedArguments arguments = new FeedArguments(feed, call.options());
    int stream = call.frame().streamId;
    String select = select(feed.selection(), feed.table());
    Map<String, ByteBuffer> payload;
    try {
      check(feed);
      if (call.kind() == Request.Kind.PREPARE) {
        if (feed.listsRanges()) {
          then.accept(prepared(feed, columns(List.of(column(feed, "range", 0, DataType.VARCHAR)))));
        } else {
          backend.send(
              Frames.encode(stream, new Prepare(select)),
              reply -> then.accept(withMarkers(feed, reply)));
        }
        return;
      } else if (feed.listsRanges()) {
        TableName table = arguments.table();
        select = select("*", table);
        payload = FeedRequest.forRanges(catalog.budget(table, System.nanoTime()).layout().ranges());
      } else {
        payload = arguments.request(withoutRows, pageSizes, settings.placement()).toPayload();
      }
    } catch (InvalidFeedException e) {
      then.accept(Errors.of(CqlError.INVALID, String.valueOf(e.getMessage())));
      return;
    }
    backend.send(Frames.encode(stream, new Query(select), payload), then);
  }

  private void check(Feed feed) throws InvalidFeedException {
    Set<String> form = feed.conditions().keySet();
    if (!settings.backendKeepsFeed()) {
      throw new InvalidFeedException(
          "Cannot read the change feed with emulator.backend=container: use emulator.backend=process.");
    } else if (!feed.listsRanges()) {
      if (!FORMS.contains(form)) {
        throw new InvalidFeedException(
            "Cannot read the change feed with these clauses: the emulator takes WHERE COSMOS_CHANGEFEED_START_TIME() = ? or COSMOS_CHANGEFEED_FROM_START() = ?, and optionally AND COSMOS_FEEDRANGE() = ?.");
      }
    } else if (!settings.feedRanges()) {
      throw new InvalidFeedException("unconfigured table feedranges");
    } else if (!form.equals(Set.of(Feed.KEYSPACE_NAME, Feed.TABLE_NAME))
        || !feed.selection().matches("(?i)range|\"range\"|\\*")) {
      throw new InvalidFeedException(
          "Cannot list feed ranges with this query: the emulator takes SELECT range FROM system_cosmos.feedranges WHERE keyspace_name = ? AND table_name = ?.");
    }
  }

  private static String select(String selection, TableName table) {
    return "SELECT " + selection + " FROM " + quote(table.keyspace()) + "." + quote(table.table());
  }

  static String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  private static Reply withMarkers(Feed feed, Reply plainSelect) {
    return plainSelect.isResult(ResultKind.PREPARED)
        ? prepared(feed, ((Prepared) plainSelect.decode()).resultMetadata)
        : plainSelect;
  }

  /** Only the gateway knows this id, as each execution reaches Cassandra as text. */
  private static Reply prepared(Feed feed, RowsMetadata result) {
    List<ColumnSpec> markers = new ArrayList<>();
    feed.conditions()
        .forEach(
            (name, term) -> {
              if (!term.isLiteral()) {
                int type = name.equals(Feed.FROM_START) ? DataType.BOOLEAN : DataType.VARCHAR;
                markers.add(
                    column(feed, term.text().isEmpty() ? name : term.text(), markers.size(), type));
              }
            });
    UUID id = UUID.nameUUIDFromBytes((feed.table() + " " + feed.cql()).getBytes(UTF_8));
    return Reply.of(new Prepared(Ring.uuid(id).array(), null, columns(markers), result));
  }

  private static ColumnSpec column(Feed feed, String name, int index, int type) {
    return new ColumnSpec(
        feed.table().keyspace(),
        feed.table().table(),
        name,
        index,
        requireNonNull(RawType.PRIMITIVES.get(type)));
  }

  private static RowsMetadata columns(List<ColumnSpec> specs) {
    return new RowsMetadata(specs, null, new int[0], null);
  }
}
