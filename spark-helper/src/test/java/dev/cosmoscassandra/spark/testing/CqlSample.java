package dev.cosmoscassandra.spark.testing;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A CQL type, a literal of it, and how Spark prints that. Sample n is the column {@code c<n>}. */
public record CqlSample(String type, String literal, String inSpark) {
  /** What {@link #columns} needs first. */
  public static final String CREATE_TYPE = "CREATE TYPE $ks.address (street text, number int)";

  /** Every type that the service lists, but for counters, which need a table of their own. */
  public static final List<CqlSample> ALL =
      List.of(
          new CqlSample("ascii", "'plain'"),
          new CqlSample("bigint", "-9223372036854775808"),
          new CqlSample("blob", "0x414243", "ABC"),
          new CqlSample("boolean", "true"),
          new CqlSample("date", "'2024-02-29'"),
          new CqlSample("decimal", "12345678901234567890.123456789012345678"),
          new CqlSample("double", "2.5E-300"),
          new CqlSample("float", "1.25"),
          new CqlSample("inet", "'192.0.2.1'"),
          new CqlSample("int", "2147483647"),
          new CqlSample("smallint", "-32768"),
          new CqlSample("text", "'it''s 東京'", "it's 東京"),
          new CqlSample("time", "'00:00:01.000000002'", "1000000002"),
          new CqlSample("timestamp", "'2024-02-29 23:59:58.123+0000'", "2024-02-29 23:59:58.123"),
          new CqlSample("timeuuid", "50554d6e-29bb-11e5-b345-feff819cdc9f"),
          new CqlSample("tinyint", "-128"),
          new CqlSample("uuid", "123e4567-e89b-42d3-a456-426614174000"),
          new CqlSample("varchar", "''"),
          new CqlSample("varint", "123456789012345678901234567890"),
          new CqlSample("list<int>", "[2, 1, 2]"),
          new CqlSample("set<text>", "{'a', 'b'}", "[a, b]"),
          new CqlSample("map<text, int>", "{'a': 1}", "{a -> 1}"),
          new CqlSample("list<frozen<set<int>>>", "[{1}, {2, 3}]", "[[1], [2, 3]]"),
          new CqlSample("tuple<int, text>", "(1, 'one')", "{1, one}"),
          new CqlSample("frozen<address>", "{street: 'Main', number: 7}", "{Main, 7}"));

  CqlSample(String type, String literal) {
    this(type, literal, literal.replace("'", ""));
  }

  public static String columns() {
    return joined(i -> "c" + i + " " + ALL.get(i).type());
  }

  public static String names() {
    return joined(i -> "c" + i);
  }

  public static String literals() {
    return joined(i -> ALL.get(i).literal());
  }

  private static String joined(IntFunction<String> part) {
    return IntStream.range(0, ALL.size()).mapToObj(part).collect(Collectors.joining(", "));
  }
}
