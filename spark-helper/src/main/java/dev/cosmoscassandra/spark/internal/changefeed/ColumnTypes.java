package dev.cosmoscassandra.spark.internal.changefeed;

import static com.datastax.spark.connector.datasource.CassandraSourceUtil.catalystDataType;
import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.cql.ColumnDefinitions;
import com.datastax.oss.driver.api.core.metadata.schema.TableMetadata;
import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.UserDefinedType;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a page or of a stream, in order. They are stored as a JSON array of {@link
 * CqlTypeJson} objects, each with the column's {@code name}.
 */
final class ColumnTypes {
  private final Map<String, DataType> types = new LinkedHashMap<>();

  private ColumnTypes() {}

  static ColumnTypes of(ColumnDefinitions page) {
    ColumnTypes columns = new ColumnTypes();
    page.forEach(column -> columns.types.put(column.getName().asInternal(), column.getType()));
    return columns;
  }

  static ColumnTypes of(TableMetadata table) {
    ColumnTypes columns = new ColumnTypes();
    table
        .getColumns()
        .forEach((name, column) -> columns.types.put(name.asInternal(), column.getType()));
    return columns;
  }

  static ColumnTypes parse(String json) {
    ColumnTypes columns = new ColumnTypes();
    StoredJson.parse(json)
        .forEach(
            column -> columns.types.put(column.path("name").asText(), CqlTypeJson.read(column)));
    return columns;
  }

  String json() {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    types.forEach((name, type) -> array.add(CqlTypeJson.write(type).put("name", name)));
    return array.toString();
  }

  List<String> names() {
    return new ArrayList<>(types.keySet());
  }

  @Nullable DataType type(String name) {
    return types.get(name);
  }

  /**
   * The type with which to decode a page's cell for a stream that has these columns. It is null if
   * either lacks the column, or if the value has no place in the stream's column.
   */
  @Nullable DataType decodingType(ColumnTypes page, String name) {
    DataType written = page.type(name);
    DataType wanted = type(name);
    return written == null || wanted == null ? null : decodingType(written, wanted);
  }

  private static @Nullable DataType decodingType(DataType written, DataType wanted) {
    if (written.equals(wanted)) {
      return written;
    }
    List<DataType> writtenInside = NestedTypes.inside(written);
    List<DataType> wantedInside = NestedTypes.inside(wanted);
    if (writtenInside.isEmpty()
        || wantedInside.isEmpty()
        || written.getProtocolCode() != wanted.getProtocolCode()) {
      // Several CQL types share one of Spark's, as text and uuid do.
      return catalystDataType(written, true).equals(catalystDataType(wanted, true))
          ? written
          : null;
    }
    // A user-defined type may gain fields at its end, so either side can be the longer one.
    List<DataType> inside =
        new ArrayList<>(writtenInside.size() > wantedInside.size() ? writtenInside : wantedInside);
    for (int i = 0; i < Math.min(writtenInside.size(), wantedInside.size()); i++) {
      DataType inner = decodingType(writtenInside.get(i), wantedInside.get(i));
      if (inner == null) {
        return null;
      }
      inside.set(i, inner);
    }
    if (written instanceof UserDefinedType) {
      return withFields((UserDefinedType) written, (UserDefinedType) wanted, inside);
    }
    return writtenInside.size() == wantedInside.size()
        ? NestedTypes.container(written.getProtocolCode(), inside)
        : null;
  }

  /** Fields go by position, and take the stream's names, since a field can be renamed. */
  private static @Nullable DataType withFields(
      UserDefinedType written, UserDefinedType wanted, List<DataType> types) {
    if (!written.getName().equals(wanted.getName())) {
      return null;
    }
    List<CqlIdentifier> names = new ArrayList<>(wanted.getFieldNames());
    for (int i = names.size(); i < types.size(); i++) {
      names.add(written.getFieldNames().get(i));
    }
    return NestedTypes.userDefined(
        requireNonNull(wanted.getKeyspace()), wanted.getName(), names, types);
  }
}
