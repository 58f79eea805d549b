package dev.cosmoscassandra.retry.internal.cql;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.context.DriverContext;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.BatchableStatement;
import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.metadata.Metadata;
import com.datastax.oss.driver.api.core.metadata.schema.TableMetadata;
import com.datastax.oss.driver.api.core.session.Session;
import dev.cosmoscassandra.retry.internal.TableName;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Finds the {@link RequestTraits} of one session's statements. Thread-safe. */
public final class StatementInspector {
  /** The connector prepares anew for each task, so the cache is emptied at this size. */
  private static final int MOST_PREPARED = 1000;

  private final Map<PreparedStatement, Template> templates = new ConcurrentHashMap<>();

  /** For the rare moment when no session is at hand: it reads the text anew. */
  public static boolean isSelect(Statement<?> statement) {
    return new ParsedStatement(cql(statement), "").isSelect();
  }

  /** The size of a statement's values, and of its text unless it is prepared. */
  public static long bytes(Statement<?> statement, DriverContext context) {
    long bytes = 0;
    if (statement instanceof BoundStatement) {
      for (ByteBuffer value : ((BoundStatement) statement).getValues()) {
        bytes += value == null ? 0 : value.remaining();
      }
    } else if (statement instanceof BatchStatement) {
      for (BatchableStatement<?> child : (BatchStatement) statement) {
        bytes += bytes(child, context);
      }
    } else {
      bytes = statement.computeSizeInBytes(context);
    }
    return bytes;
  }

  public RequestTraits traits(Statement<?> statement, Session session) {
    long bytes = bytes(statement, session.getContext());
    if (!(statement instanceof BatchStatement)) {
      ParsedStatement parsed = template(statement, session).parsed;
      if (parsed.isRead()) {
        return RequestTraits.read(
            parsed.table(),
            parsed.isChangeFeed(),
            ReadPlacement.of(
                statement, parsed, new StatementValues(statement, session.getContext())),
            bytes);
      } else if (parsed.writes().isEmpty()) {
        Boolean declared = statement.isIdempotent();
        return RequestTraits.schemaChange(
            (declared == null ? parsed.createsIfAbsent() : declared)
                ? Repeatability.REPEATABLE
                : Repeatability.SCHEMA_CHANGE,
            parsed,
            bytes);
      }
    }
    return ofWrites(statement, writes(statement, session), bytes);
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
      List<BoundWrite> writes = writes(child, session);
      Object key = writes.size() == 1 ? writes.get(0).partition() : null;
      // Parts of an unknown partition could be of the same one, where a batch is atomic.
      if (key == null && batch.getBatchType() != BatchType.COUNTER) {
        return Collections.singletonList(statement);
      }
      parts.put(
          key == null ? new Object() : key, parts.getOrDefault(key, batch.clear()).add(child));
    }
    return Collections.unmodifiableList(new ArrayList<>(parts.values()));
  }

  /** Names the largest row of a write for an error: by its primary key, and by no other value. */
  public String describeRow(Statement<?> statement, Session session) {
    DriverContext context = session.getContext();
    try {
      return writes(statement, session).stream()
          .max(Comparator.comparingLong(write -> bytes(write.statement, context)))
          .map(write -> write.template.describe(write.values, context))
          .orElse("");
    } catch (IllegalArgumentException e) {
      return "a row whose key does not fit its columns";
    }
  }

  private static RequestTraits ofWrites(Statement<?> request, List<BoundWrite> writes, long bytes) {
    boolean stamped = request.getQueryTimestamp() != Statement.NO_DEFAULT_TIMESTAMP;
    Repeatability worst = Repeatability.REPEATABLE;
    boolean conditional = false;
    boolean spans = false;
    List<List<Object>> scopes = new ArrayList<>(writes.size());
    for (BoundWrite write : writes) {
      Boolean declared =
          request.isIdempotent() != null ? request.isIdempotent() : write.statement.isIdempotent();
      worst =
          worst.orWorse(
              write.template.repeatability(write.values, declared, stamped || write.ownTime));
      conditional |= write.template.isConditional();
      spans |=
          write.template.maySpanPartitions(write.values)
              || (writes.size() > 1 && !write.sharesPartition(writes.get(0)));
      scopes.add(write.template.scope(write.values));
    }
    // A write that is unsafe only by its owner's word is no worse for being cut short and sent
    // again.
    spans &=
        !conditional
            && (worst != Repeatability.DECLARED_UNSAFE
                || writes.stream().anyMatch(BoundWrite::replacesList));
    return RequestTraits.write(
        writes.isEmpty() ? TableName.METADATA : writes.get(0).template.table(),
        worst,
        spans,
        writes.isEmpty()
            ? KeyToken.anywhere()
            : writes.get(0).template.placement(writes.get(0).values),
        bytes,
        scopes);
  }

  private List<BoundWrite> writes(Statement<?> statement, Session session) {
    List<BoundWrite> writes = new ArrayList<>(1);
    if (statement instanceof BatchStatement) {
      for (BatchableStatement<?> child : (BatchStatement) statement) {
        writes.addAll(writes(child, session));
      }
    } else {
      Template template = template(statement, session);
      for (WriteTemplate write : template.writes) {
        writes.add(new BoundWrite(write, statement, session, template.parsed.batchHasOwnTime()));
      }
    }
    return writes;
  }

  private Template template(Statement<?> statement, Session session) {
    if (!(statement instanceof BoundStatement)) {
      return new Template(new ParsedStatement(cql(statement), keyspace(session)), null, session);
    }
    PreparedStatement prepared = ((BoundStatement) statement).getPreparedStatement();
    Template template = templates.get(prepared);
    if (template == null || template.isStale(session)) {
      if (templates.size() >= MOST_PREPARED) {
        templates.clear();
      }
      template =
          new Template(
              new ParsedStatement(prepared.getQuery(), keyspace(session)), prepared, session);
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

  /** A text, read against the schema of one moment. */
  private static final class Template {
    final ParsedStatement parsed;
    final List<WriteTemplate> writes = new ArrayList<>(1);
    private final Metadata metadata;

    Template(ParsedStatement parsed, @Nullable PreparedStatement prepared, Session session) {
      this.parsed = parsed;
      metadata = session.getMetadata();
      for (ParsedWrite write : parsed.writes()) {
        TableMetadata table =
            metadata
                .getKeyspace(CqlIdentifier.fromInternal(write.table.keyspace()))
                .flatMap(
                    keyspace -> keyspace.getTable(CqlIdentifier.fromInternal(write.table.table())))
                .orElse(null);
        writes.add(new WriteTemplate(write, table, prepared));
      }
    }

    @SuppressWarnings("ReferenceEquality") // the driver replaces the whole object at each change
    boolean isStale(Session session) {
      return metadata != session.getMetadata();
    }
  }

  /** One write of a request, with its values. */
  private static final class BoundWrite {
    final WriteTemplate template;
    final Statement<?> statement;
    final StatementValues values;
    final boolean ownTime;

    BoundWrite(WriteTemplate template, Statement<?> statement, Session session, boolean ownTime) {
      this.template = template;
      this.statement = statement;
      this.values = new StatementValues(statement, session.getContext());
      this.ownTime = ownTime;
    }

    @Nullable Object partition() {
      return template.partition(values);
    }

    boolean replacesList() {
      return template.repeatability(values, true, false) != Repeatability.REPEATABLE;
    }

    boolean sharesPartition(BoundWrite other) {
      Object partition = partition();
      return partition != null && partition.equals(other.partition());
    }
  }
}
