package dev.cosmoscassandra.emulator.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.datastax.oss.protocol.internal.ProtocolConstants;
import com.datastax.oss.protocol.internal.request.query.QueryOptions;
import com.datastax.oss.protocol.internal.response.result.ColumnSpec;
import com.datastax.oss.protocol.internal.response.result.DefaultRows;
import com.datastax.oss.protocol.internal.response.result.RawType;
import com.datastax.oss.protocol.internal.response.result.RowsMetadata;
import dev.cosmoscassandra.emulator.CqlError;
import dev.cosmoscassandra.emulator.Request;
import dev.cosmoscassandra.emulator.internal.cql.Statement;
import dev.cosmoscassandra.emulator.internal.cql.TableName;
import dev.cosmoscassandra.emulator.internal.wire.Errors;
import dev.cosmoscassandra.emulator.internal.wire.Reply;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers queries about the cluster as the service does, so that Cassandra's own ring is hidden.
 */
final class Ring {
  static final String CQL_VERSION = "3.4.4";

  private static final RawType TEXT = type(ProtocolConstants.DataType.VARCHAR);
  private static final RawType INET = type(ProtocolConstants.DataType.INET);
  private static final RawType ID = type(ProtocolConstants.DataType.UUID);
  private static final RawType BIGINT = type(ProtocolConstants.DataType.BIGINT);
  private static final ByteBuffer TOKENS = tokens();

  private record Column(String name, RawType type, Function<Node, @Nullable ByteBuffer> value) {}

  private final Topology topology;
  private final Map<String, List<Column>> tables;
  private UUID schemaVersion = UUID.randomUUID();

  Ring(Topology topology, String clusterName) {
    this.topology = topology;
    List<Column> common =
        List.of(
            new Column("data_center", TEXT, node -> text(node.region().name())),
            new Column("host_id", ID, node -> uuid(node.hostId())),
            constant("rack", "rack1"),
            constant("release_version", "3.11.0"),
            address("rpc_address"),
            new Column("schema_version", ID, node -> uuid(schemaVersion)),
            new Column(
                "tokens", new RawType.RawSet(TEXT), node -> node.ownsTokens() ? TOKENS : null));
    Stream<Column> local =
        Stream.of(
            constant("key", "local"),
            constant("bootstrapped", "COMPLETED"),
            address("broadcast_address"),
            constant("cluster_name", clusterName),
            constant("cql_version", CQL_VERSION),
            address("listen_address"),
            constant("native_protocol_version", "4"),
            constant("partitioner", "org.apache.cassandra.dht.Murmur3Partitioner"));
    Stream<Column> peers = Stream.of(address("peer"), absent("preferred_ip", INET));
    tables =
        Map.of(
            "local", Stream.concat(local, common.stream()).toList(),
            "peers", Stream.concat(peers, common.stream()).toList(),
            "size_estimates",
                List.of(
                    absent("keyspace_name", TEXT),
                    absent("table_name", TEXT),
                    absent("range_start", TEXT),
                    absent("range_end", TEXT),
                    absent("mean_partition_size", BIGINT),
                    absent("partitions_count", BIGINT)));
  }

  void schemaChanged() {
    schemaVersion = UUID.randomUUID();
  }

  /** The answer that {@code asked} gives, or null if the call is for Cassandra. */
  @Nullable Reply answer(Call call, Node asked) {
    if (!(call.statement() instanceof Statement.Select select)) {
      return null;
    }
    TableName table = select.table();
    if (isNewerThanTheService(table)) {
      return Errors.of(CqlError.INVALID, "unconfigured table " + table.table());
    }
    List<Column> all = table.keyspace().equals("system") ? tables.get(table.table()) : null;
    if (all == null
        || call.kind() == Request.Kind.PREPARE
        || select.selectors().equals(List.of("now", "(", ")"))) {
      return null;
    }
    List<Column> columns = new ArrayList<>();
    for (String selector : select.selectors()) {
      List<Column> named =
          all.stream()
              .filter(column -> selector.equals("*") || column.name.equals(selector))
              .toList();
      if (named.isEmpty() && !selector.equals(",")) {
        return Errors.of(CqlError.INVALID, "Undefined column name " + selector);
      }
      columns.addAll(named);
    }
    return rows(
        table,
        columns,
        switch (table.table()) {
          case "local" -> List.of(asked);
          case "peers" -> peers(asked, call.options());
          default -> List.of();
        });
  }

  private static boolean isNewerThanTheService(TableName table) {
    return Set.of("system_views", "system_virtual_schema").contains(table.keyspace())
        || (table.keyspace().equals("system")
            && (table.table().endsWith("_v2") || table.table().equals("table_estimates")));
  }

  // Drivers ask for every peer, or for one by its address as the only bound value.
  private List<Node> peers(Node asked, QueryOptions options) {
    List<ByteBuffer> wanted = new ArrayList<>(options.positionalValues);
    wanted.addAll(options.namedValues.values());
    return topology.nodes().stream()
        .filter(node -> !node.equals(asked) && node.isAnnounced())
        .filter(node -> wanted.isEmpty() || wanted.contains(inet(node)))
        .toList();
  }

  private static Reply rows(TableName table, List<Column> columns, List<Node> nodes) {
    List<ColumnSpec> specs = new ArrayList<>();
    for (Column column : columns) {
      specs.add(
          new ColumnSpec(table.keyspace(), table.table(), column.name, specs.size(), column.type));
    }
    Queue<List<ByteBuffer>> rows = new ArrayDeque<>();
    for (Node node : nodes) {
      rows.add(columns.stream().map(column -> column.value.apply(node)).toList());
    }
    return Reply.of(new DefaultRows(new RowsMetadata(specs, null, null, null), rows));
  }

  /** The service's 64 tokens, as a CQL set of text. The product overflows into the right value. */
  private static ByteBuffer tokens() {
    ByteBuf set = Unpooled.buffer().writeInt(64);
    LongStream.rangeClosed(1, 64)
        .mapToObj(k -> Long.toString(Long.MIN_VALUE + k * 283_796_062_672_454_640L))
        .sorted()
        .forEach(token -> set.writeInt(token.length()).writeBytes(token.getBytes(UTF_8)));
    return ByteBuffer.wrap(ByteBufUtil.getBytes(set));
  }

  private static Column constant(String name, String value) {
    return new Column(name, TEXT, node -> text(value));
  }

  private static Column address(String name) {
    return new Column(name, INET, Ring::inet);
  }

  private static Column absent(String name, RawType type) {
    return new Column(name, type, node -> null);
  }

  private static ByteBuffer text(String value) {
    return ByteBuffer.wrap(value.getBytes(UTF_8));
  }

  private static ByteBuffer inet(Node node) {
    return ByteBuffer.wrap(node.address().getAddress());
  }

  static ByteBuffer uuid(UUID value) {
    return ByteBuffer.allocate(16)
        .putLong(value.getMostSignificantBits())
        .putLong(value.getLeastSignificantBits())
        .flip();
  }

  private static RawType type(int id) {
    return requireNonNull(RawType.PRIMITIVES.get(id));
  }
}
