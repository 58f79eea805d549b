package dev.cosmoscassandra.spark.internal.spread;

import com.datastax.spark.connector.datasource.CassandraScan;
import com.datastax.spark.connector.datasource.CassandraScanBuilder;
import com.datastax.spark.connector.datasource.CassandraTable;
import dev.cosmoscassandra.connection.internal.settings.Settings;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/**
 * The connector's table, whose scans have their tasks in {@link ScanOrder}. It is a subclass
 * because the connector's direct join recognises a table by its class.
 */
final class SpreadScanTable extends CassandraTable {
  private static final long serialVersionUID = 1;

  /** Without an option of its own it would equal the original, and Catalyst would keep that. */
  private static final Map<String, String> MARK =
      Collections.singletonMap(Settings.INTERNAL_PREFIX + "spreadScan", "true");

  SpreadScanTable(CassandraTable table) {
    super(
        table.session(),
        optionsOver(table, MARK),
        table.connector(),
        table.catalogName(),
        table.metadata(),
        table.optionalSchema());
  }

  /** The table's options, overridden by those of one read or write, as the connector joins them. */
  static CaseInsensitiveStringMap optionsOver(CassandraTable table, Map<String, String> own) {
    Map<String, String> all = new HashMap<>(table.catalogConf());
    own.forEach((key, value) -> all.put(key.toLowerCase(Locale.ROOT), value));
    return new CaseInsensitiveStringMap(all);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return new Builder(this, optionsOver(this, options));
  }

  private static final class Builder extends CassandraScanBuilder {
    private static final long serialVersionUID = 1;

    Builder(CassandraTable table, CaseInsensitiveStringMap options) {
      super(table.session(), table.tableDef(), table.catalogName(), options);
    }

    @Override
    public Scan build() {
      Scan built = super.build();
      try {
        if (built instanceof CassandraScan) {
          CassandraScan scan = (CassandraScan) built;
          // The scan keeps this array, and Spark has yet to see it.
          ScanOrder.spread(scan.connector(), scan.planInputPartitions());
        }
      } catch (LinkageError e) {
        SpreadRule.warnOnce(e);
      }
      return built;
    }
  }
}
