package dev.cosmoscassandra.retry.internal.cql;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.BatchableStatement;
import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.ColumnDefinitions;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.metadata.schema.TableMetadata;
import com.datastax.oss.driver.api.core.session.Session;
import com.datastax.oss.driver.api.core.type.DataTypes;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.cql.Traits.Effect;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the {@link Traits} of one session's statements. Thread-safe. */
public final class Inspector {
  /** The connector prepares anew for each task, so the cache is emptied at this size. */
  private static final int MOST_PREPARED = 1000;

  private static final int[] NO_KEY = {};

  private final Map<PreparedStatement, Template> templates = new ConcurrentHashMap<>();

  /** For the rare moment when no session is at hand: it reads the text anew. */
  public static boolean isRead(Statement<?> statement) {
    return new Shape(cql(statement), "").isRead();
  }

  public Traits traits(Statement<?> statement, Session session) {
    if (statement instanceof BatchStatement) {
      return ofBatch((BatchStatement) statement, session);
    }
    Template template = template(statement, session);
    Shape shape = template.shape;
    Effect effect = Effect.READ;
    if (!shape.isRead()) {
      effect = effect(statement, shape.isRepeatable(), shape.maySpanPartitions());
    }
    return new Traits(
        shape.table(),
        effect,
        shape.isChangeFeed(),
        1,
        Objects.hashCode(statement.getRoutingKey()),
        template.row(statement));
  }

  /**
   * Splits a batch by partition, so that a throttle cannot leave a part half applied. Only a logged
   * batch promises anything across partitions, and it is left whole, as is any other statement.
   */
  public List<Statement<?>> byPartition(Statement<?> statement, Session session) {
    if (!(statement instanceof BatchStatement)
        || ((BatchStatement) statement).getBatchType() == BatchType.LOGGED) {
      return Collections.singletonList(statement);
    }
    BatchStatement batch = (BatchStatement) statement;
    Map<Object, BatchStatement> parts = new LinkedHashMap<>();
    for (BatchableStatement<?> child : batch) {
      if (child.getRoutingKey() == null && batch.getBatchType() != BatchType.COUNTER) {
        return Collections.singletonList(statement);
      }
      Object key = partition(child, session);
      parts.put(key, parts.getOrDefault(key, batch.clear()).add(child));
    }
    return Collections.unmodifiableList(new ArrayList<>(parts.values()));
  }

  private Traits ofBatch(BatchStatement batch, Session session) {
    TableName table = TableName.METADATA;
    boolean repeatable = batch.getBatchType() != BatchType.COUNTER;
    boolean conditional = false;
    boolean spans = false;
    Object first = null;
    List<List<ByteBuffer>> rows = new ArrayList<>();
    for (BatchableStatement<?> child : batch) {
      Template template = template(child, session);
      Object partition = partition(child, session);
      if (first == null) {
        first = partition;
        table = template.shape.table();
      }
      repeatable &= effect(child, template.shape.isRepeatable(), false) == Effect.REPEATABLE;
      conditional |= template.shape.isConditional();
      spans |= template.shape.maySpanPartitions() || !partition.equals(first);
      rows.addAll(template.row(child));
    }
    Effect effect = effect(batch, repeatable, spans && !conditional);
    return new Traits(
        table, effect, false, batch.size(), Objects.hashCode(batch.getRoutingKey()), rows);
  }

  /** Equal for two statements only if they are known to write to one partition. */
  private Object partition(Statement<?> statement, Session session) {
    ByteBuffer key = statement.getRoutingKey();
    return key == null
        ? new Object()
        : Arrays.asList(template(statement, session).shape.table(), key);
  }

  /** A statement that says whether it is idempotent is believed; otherwise its text decides. */
  private static Effect effect(Statement<?> statement, boolean repeatable, boolean spans) {
    Boolean declared = statement.isIdempotent();
    if (declared == null ? repeatable : declared) {
      return Effect.REPEATABLE;
    }
    return spans && !repeatable ? Effect.ONCE_ACROSS_PARTITIONS : Effect.ONCE;
  }

  private Template template(Statement<?> statement, Session session) {
    if (!(statement instanceof BoundStatement)) {
      return new Template(new Shape(cql(statement), keyspace(session)), NO_KEY);
    }
    PreparedStatement prepared = ((BoundStatement) statement).getPreparedStatement();
    Template template = templates.get(prepared);
    if (template == null) {
      if (templates.size() >= MOST_PREPARED) {
        templates.clear();
      }
      Shape shape = new Shape(prepared.getQuery(), keyspace(session));
      template = new Template(shape, keyMarkers(shape, prepared.getVariableDefinitions(), session));
      templates.put(prepared, template);
    }
    return template;
  }

  private static String cql(Statement<?> statement) {
    if (statement instanceof BoundStatement) {
      return ((BoundStatement) statement).getPreparedStatement().getQuery();
    }
    return statement instanceof SimpleStatement ? ((SimpleStatement) statement).getQuery() : "";
  }

  private static String keyspace(Session session) {
    return session.getKeyspace().map(CqlIdentifier::asInternal).orElse("");
  }

  /** The bind markers of the whole primary key. Counter updates commute, and need no order. */
  private static int[] keyMarkers(Shape shape, ColumnDefinitions markers, Session session) {
    TableMetadata table =
        session
            .getMetadata()
            .getKeyspace(CqlIdentifier.fromInternal(shape.table().keyspace()))
            .flatMap(
                keyspace -> keyspace.getTable(CqlIdentifier.fromInternal(shape.table().table())))
            .orElse(null);
    if (shape.isRead()
        || table == null
        || table.getColumns().values().stream()
            .anyMatch(c -> c.getType().equals(DataTypes.COUNTER))) {
      return NO_KEY;
    }
    int[] indexes =
        table.getPrimaryKey().stream()
            .mapToInt(key -> markers.firstIndexOf(key.getName()))
            .toArray();
    return Arrays.stream(indexes).anyMatch(index -> index < 0) ? NO_KEY : indexes;
  }

  private static final class Template {
    final Shape shape;
    final int[] keyMarkers;

    Template(Shape shape, int[] keyMarkers) {
      this.shape = shape;
      this.keyMarkers = keyMarkers;
    }

    /** The one primary key that the statement writes, or none if it is unknown. */
    List<List<ByteBuffer>> row(Statement<?> statement) {
      if (keyMarkers.length == 0) {
        return Collections.emptyList();
      }
      List<ByteBuffer> key = new ArrayList<>(keyMarkers.length);
      for (int marker : keyMarkers) {
        key.add(((BoundStatement) statement).getBytesUnsafe(marker));
      }
      return Collections.singletonList(key);
    }
  }
}
