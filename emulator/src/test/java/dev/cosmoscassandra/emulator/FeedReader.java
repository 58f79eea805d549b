package dev.cosmoscassandra.emulator;

import static org.assertj.core.api.Assertions.assertThat;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.cql.ResultSet;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Follows a change feed page by page, as a client must. */
final class FeedReader {
  static final String RANGES =
      "SELECT range FROM system_cosmos.feedranges WHERE keyspace_name = ? AND table_name = ?";

  private final CqlSession session;
  private final Statement<?> query;
  private ByteBuffer token;
  private ResultSet last;

  FeedReader(CqlSession session, Statement<?> query) {
    this.session = session;
    this.query = query;
    token = query.getPagingState();
  }

  static SimpleStatement query(String table) {
    return SimpleStatement.newInstance(
        "SELECT * FROM \"ks\".\""
            + table
            + "\" WHERE COSMOS_CHANGEFEED_START_TIME() = '1900-01-01 00:00:00'");
  }

  static SimpleStatement query(String table, String range) {
    return SimpleStatement.newInstance(
        query(table).getQuery() + " AND COSMOS_FEEDRANGE() = '" + range.replace("'", "''") + "'");
  }

  static List<String> ranges(CqlSession session, String table) {
    return session.execute(RANGES, "ks", table).map(row -> row.getString("range")).all();
  }

  static List<Integer> keys(List<Row> rows) {
    return rows.stream().map(row -> row.getInt("k")).toList();
  }

  List<Row> page() {
    last = session.execute(query.setPagingState(token));
    token = last.getExecutionInfo().getPagingState();
    assertThat(token).as("the paging state").isNotNull();
    return Stream.generate(last::one).limit(last.getAvailableWithoutFetching()).toList();
  }

  /** The rows up to the next empty page. */
  List<Row> drain() {
    List<Row> rows = new ArrayList<>();
    for (List<Row> page = page(); !page.isEmpty(); page = page()) {
      rows.addAll(page);
    }
    return rows;
  }

  ByteBuffer token() {
    return token;
  }

  double lastCharge() {
    return Clients.charge(last);
  }
}
