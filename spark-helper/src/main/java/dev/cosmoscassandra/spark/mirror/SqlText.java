package dev.cosmoscassandra.spark.mirror;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Pieces of Spark SQL, in which every name stays a name. */
final class SqlText {
  private SqlText() {}

  static String name(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  /**
   * That the rows {@code t} and {@code s} have one key. A row of static columns has nulls in it.
   */
  static String sameKey(List<StructField> key) {
    return key.stream()
        .map(field -> same(field, "t." + name(field.name()), "s." + name(field.name())))
        .collect(Collectors.joining(" AND "));
  }

  /** That two values of a column's type are equal, or both null. */
  static String same(StructField field, String one, String other) {
    return comparable(field, one) + " <=> " + comparable(field, other);
  }

  /** That a row has only its partition's key and static values. */
  static String isPlaceholder(String prefix, List<StructField> clusteringColumns) {
    return clusteringColumns.stream()
        .map(column -> prefix + name(column.name()) + " IS NULL")
        .collect(Collectors.joining(" AND ", "(", ")"));
  }

  /** That a row is marked as deleted. An empty name stands for no soft-delete column. */
  static String softDeleted(String prefix, StructType schema, String column) {
    if (column.isEmpty()) {
      return "false";
    }
    boolean flag = schema.apply(column).dataType().equals(DataTypes.BooleanType);
    return "(" + prefix + name(column) + (flag ? " <=> true)" : " IS NOT NULL)");
  }

  /** A window of all the rows that have one key. */
  static String window(List<StructField> key) {
    return "OVER (" + partitionBy(key) + ")";
  }

  /** A window of the rows that have one key, the highest position first. */
  static String latestFirst(List<StructField> key, String position) {
    return "OVER (" + partitionBy(key) + " ORDER BY " + position + " DESC)";
  }

  private static String partitionBy(List<StructField> key) {
    return key.stream()
        .map(field -> comparable(field, name(field.name())))
        .collect(Collectors.joining(", ", "PARTITION BY ", ""));
  }

  /** Spark cannot compare maps, which a key may hold if they are frozen. */
  private static String comparable(StructField field, String column) {
    return parts(field.dataType()).anyMatch(MapType.class::isInstance)
        ? "to_json(array(" + column + "))"
        : column;
  }

  /** A type and every type inside it. */
  static Stream<DataType> parts(DataType type) {
    Stream<DataType> inner = Stream.empty();
    if (type instanceof StructType) {
      inner = Arrays.stream(((StructType) type).fields()).map(StructField::dataType);
    } else if (type instanceof ArrayType) {
      inner = Stream.of(((ArrayType) type).elementType());
    } else if (type instanceof MapType) {
      inner = Stream.of(((MapType) type).keyType(), ((MapType) type).valueType());
    }
    return Stream.concat(Stream.of(type), inner.flatMap(SqlText::parts));
  }
}
