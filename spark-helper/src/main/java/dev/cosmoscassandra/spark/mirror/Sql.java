package dev.cosmoscassandra.spark.mirror;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Pieces of Spark SQL, in which every name stays a name. */
final class Sql {
  private Sql() {}

  static String name(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  /**
   * That the rows {@code t} and {@code s} have one key. A row of static columns has nulls in it.
   */
  static String sameKey(List<StructField> key) {
    return key.stream()
        .map(field -> comparable("t.", field) + " <=> " + comparable("s.", field))
        .collect(Collectors.joining(" AND "));
  }

  /** Spark cannot compare maps, which a key may hold if they are frozen. */
  static String comparable(String prefix, StructField field) {
    String column = prefix + name(field.name());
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
    return Stream.concat(Stream.of(type), inner.flatMap(Sql::parts));
  }
}
