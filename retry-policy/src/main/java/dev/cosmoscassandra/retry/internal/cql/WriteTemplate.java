package dev.cosmoscassandra.retry.internal.cql;

import com.datastax.oss.driver.api.core.context.DriverContext;
import com.datastax.oss.driver.api.core.cql.ColumnDefinitions;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.metadata.schema.TableMetadata;
import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.DataTypes;
import com.datastax.oss.driver.api.core.type.codec.TypeCodec;
import dev.cosmoscassandra.retry.internal.TableName;
import dev.cosmoscassandra.retry.internal.budget.Placement;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A write's text together with its table's schema: all that is known before values are bound. */
final class WriteTemplate {
  private static final int LONGEST_KEY_SHOWN = 100;

  private final ParsedWrite write;
  private final @Nullable ColumnDefinitions markers;
  private final List<String> partitionKey = new ArrayList<>();
  private final List<String> clustering = new ArrayList<>();
  private final Map<String, DataType> types = new HashMap<>();
  private final List<Term> overwrittenLists = new ArrayList<>();
  private final Repeatability ofText;
  private final boolean counter;

  /**
   * Joins the two.
   *
   * @param schema null if the session does not know the table, as just after it was created
   */
  WriteTemplate(
      ParsedWrite write, @Nullable TableMetadata schema, @Nullable PreparedStatement prepared) {
    this.write = write;
    markers = prepared == null ? null : prepared.getVariableDefinitions();
    if (schema != null) {
      schema.getColumns().forEach((name, column) -> types.put(name.asInternal(), column.getType()));
      schema.getPartitionKey().forEach(column -> partitionKey.add(column.getName().asInternal()));
      schema
          .getClusteringColumns()
          .keySet()
          .forEach(column -> clustering.add(column.getName().asInternal()));
    } else if (prepared != null) {
      for (int index : prepared.getPartitionKeyIndices()) {
        write.equalities.forEach(
            (column, term) -> {
              if (term.position() == index) {
                partitionKey.add(column);
              }
            });
      }
    }
    boolean accumulates = false;
    boolean changesCounter = false;
    for (ColumnChange change : write.changes) {
      DataType type = type(change);
      accumulates |= change.accumulates(type);
      changesCounter |= DataTypes.COUNTER.equals(type);
      if (change.overwritesList(type)) {
        overwrittenLists.add(change.value());
      }
    }
    if (write.json
        && (schema == null || types.values().stream().anyMatch(ColumnChange::isOpenList))) {
      overwrittenLists.add(Term.text(""));
    }
    counter = changesCounter;
    if (accumulates) {
      ofText = Repeatability.ACCUMULATING;
    } else if (write.conditional) {
      ofText = Repeatability.CONDITIONAL;
    } else {
      ofText =
          write.callsChangingFunction ? Repeatability.CHANGING_VALUE : Repeatability.REPEATABLE;
    }
  }

  TableName table() {
    return write.table;
  }

  boolean isConditional() {
    return write.conditional;
  }

  /**
   * Judges one execution.
   *
   * @param declared what {@code setIdempotent} said. It is believed, except about a list that is
   *     replaced: the connector declares those idempotent too
   * @param ownTime whether the write time was set outside this write's text
   */
  Repeatability repeatability(StatementValues values, @Nullable Boolean declared, boolean ownTime) {
    Repeatability found = ofText;
    if (declared != null) {
      found = declared ? Repeatability.REPEATABLE : ofText.orWorse(Repeatability.DECLARED_UNSAFE);
    }
    for (Term list : overwrittenLists) {
      if (!values.isEmptyList(list)) {
        return found.orWorse(
            ownTime || write.hasOwnTime
                ? Repeatability.LIST_WITH_OWN_TIME
                : Repeatability.WITH_LATER_TIMESTAMP);
      }
    }
    return found;
  }

  /** The one partition that it writes to, or null if that is unknown. */
  @Nullable Object partition(StatementValues values) {
    List<ByteBuffer> key = partitionKey(values);
    return key == null ? null : Arrays.asList(write.table, key);
  }

  Placement placement(StatementValues values) {
    List<ByteBuffer> key = partitionKey(values);
    if (key == null) {
      return KeyToken.anywhere();
    }
    String column = partitionKey.get(0);
    Term term = Objects.requireNonNull(write.equalities.get(column));
    return KeyToken.of(key, type(new ColumnChange(column, ColumnChange.Operation.ASSIGN, term)));
  }

  boolean maySpanPartitions(StatementValues values) {
    return write.hasIn && partitionKey(values) == null;
  }

  /** See {@link RequestTraits#scopes}. */
  List<Object> scope(StatementValues values) {
    List<Object> scope = new ArrayList<>(4 + clustering.size());
    scope.add(write.table.keyspace());
    scope.add(write.table.table());
    List<ByteBuffer> partition = partitionKey(values);
    if (partition == null) {
      scope.add(new Object());
      return scope;
    }
    scope.add(partition);
    boolean newRow = false;
    for (String column : clustering) {
      ByteBuffer value = value(column, values);
      if (value == null) {
        newRow = write.insert && write.callsChangingFunction;
        break;
      }
      scope.add(value);
    }
    // Counter updates commute, and a row whose key comes from now() is no other write's row.
    if (counter || newRow) {
      scope.add(new Object());
    }
    return scope;
  }

  /** The row's primary key and its largest column, but no other value. */
  String describe(StatementValues values, DriverContext context) {
    StringJoiner key = new StringJoiner(", ", "the row with ", "").setEmptyValue("a row");
    Stream.concat(partitionKey.stream(), clustering.stream())
        .forEach(
            column -> {
              ByteBuffer value = value(column, values);
              DataType type = types.get(column);
              if (value != null && type != null) {
                TypeCodec<Object> codec = context.getCodecRegistry().codecFor(type);
                String text = codec.format(codec.decode(value, context.getProtocolVersion()));
                key.add(
                    column
                        + " = "
                        + (text.length() > LONGEST_KEY_SHOWN
                            ? text.substring(0, LONGEST_KEY_SHOWN) + "..."
                            : text));
              }
            });
    return key
        + write.changes.stream()
            .max(Comparator.comparingInt(change -> size(change, values)))
            .map(change -> ", whose largest column is " + change.column())
            .orElse("");
  }

  private int size(ColumnChange change, StatementValues values) {
    ByteBuffer value = values.bytes(change.value(), type(change));
    return value == null ? 0 : value.remaining();
  }

  private @Nullable List<ByteBuffer> partitionKey(StatementValues values) {
    List<ByteBuffer> key = new ArrayList<>(partitionKey.size());
    for (String column : partitionKey) {
      ByteBuffer value = value(column, values);
      if (value == null) {
        return null;
      }
      key.add(value);
    }
    return key.isEmpty() ? null : key;
  }

  private @Nullable ByteBuffer value(String column, StatementValues values) {
    Term term = write.equalities.get(column);
    return term == null ? null : values.bytes(term, types.get(column));
  }

  /** The session's schema may lag behind the server's, which typed the markers. */
  private @Nullable DataType type(ColumnChange change) {
    DataType known = types.get(change.column());
    int position = change.value().position();
    return known == null
            && markers != null
            && change.isTypedLikeItsValue()
            && position >= 0
            && position < markers.size()
        ? markers.get(position).getType()
        : known;
  }
}
