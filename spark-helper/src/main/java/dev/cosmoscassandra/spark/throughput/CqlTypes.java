package dev.cosmoscassandra.spark.throughput;

import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;

/** CQL types as text: from Spark's types, or from a user. */
final class CqlTypes {
  private static final Pattern NAME = Pattern.compile("[A-Za-z]\\w*|\"(?:[^\"]|\"\")+\"");
  private static final Pattern INNERMOST = Pattern.compile("x *< *x *(, *x *)*>");

  private CqlTypes() {}

  /** Whether the text is one type and no more, so that it cannot change the statement around it. */
  static boolean isType(String text) {
    String shape = NAME.matcher(text).replaceAll("x");
    while (INNERMOST.matcher(shape).find()) {
      shape = INNERMOST.matcher(shape).replaceAll("x");
    }
    return shape.equals("x");
  }

  /** The counterpart of a Spark type, if it has one. */
  static Optional<String> of(DataType type) {
    if (type instanceof ArrayType) {
      return nested(((ArrayType) type).elementType()).map(element -> "list<" + element + ">");
    }
    if (type instanceof MapType) {
      MapType map = (MapType) type;
      return nested(map.keyType())
          .flatMap(key -> nested(map.valueType()).map(value -> "map<" + key + ", " + value + ">"));
    }
    // By name, less any length, precision or collation: the classes differ between Spark versions.
    String name = type.catalogString().replaceFirst("[( ].*", "");
    switch (name) {
      case "string":
      case "char":
      case "varchar":
        return Optional.of("text");
      case "binary":
        return Optional.of("blob");
      case "boolean":
      case "tinyint":
      case "smallint":
      case "int":
      case "bigint":
      case "float":
      case "double":
      case "decimal":
      case "date":
      case "timestamp":
        return Optional.of(name);
      default:
        return Optional.empty();
    }
  }

  /** A collection inside another, or in a primary key, must be frozen. */
  static String frozenIfCollection(String type) {
    return type.matches("(?is)(list|set|map) *<.*") ? "frozen<" + type + ">" : type;
  }

  private static Optional<String> nested(DataType type) {
    return of(type).map(CqlTypes::frozenIfCollection);
  }
}
