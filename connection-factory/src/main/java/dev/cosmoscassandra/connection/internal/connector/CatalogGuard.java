package dev.cosmoscassandra.connection.internal.connector;

import com.datastax.spark.connector.cql.CassandraConnector;
import com.datastax.spark.connector.cql.ContactInfo;
import com.datastax.spark.connector.cql.IpBasedContactInfo;
import com.datastax.spark.connector.datasource.CassandraCatalog;
import dev.cosmoscassandra.connection.internal.ConnectorKeys;
import dev.cosmoscassandra.connection.internal.ConnectorSessions;
import dev.cosmoscassandra.connection.internal.account.SettingLayers;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import scala.Tuple2;

/**
 * Refuses a query that a catalog would split between two servers. A catalog looks up, creates and
 * drops tables where it first connected, but reads and writes rows where the settings now point.
 */
final class CatalogGuard {
  private CatalogGuard() {}

  /** For a command such as DROP TABLE. One that creates a table and fills it has options too. */
  static void checkCommand(SparkSession spark, CassandraCatalog catalog, LogicalPlan command)
      throws ReflectiveOperationException {
    Map<String, String> options = new HashMap<>();
    for (int i = 0;
        i < command.productArity() && command.nodeName().endsWith("TableAsSelect");
        i++) {
      if (command.productElement(i) instanceof scala.collection.Map) {
        scala.collection.Iterator<? extends Tuple2<?, ?>> entries =
            ((scala.collection.Map<?, ?>) command.productElement(i)).iterator();
        ConnectorSessions.list(entries)
            .forEach(entry -> options.put(String.valueOf(entry._1()), String.valueOf(entry._2())));
      }
    }
    Field connector = CassandraCatalog.class.getDeclaredField("connector");
    connector.setAccessible(true);
    check(spark, catalog.name(), (CassandraConnector) connector.get(catalog), options);
  }

  static void check(
      SparkSession spark,
      String catalog,
      CassandraConnector connector,
      Map<String, String> options) {
    ContactInfo contact = connector.conf().contactInfo();
    SparkConf conf = Connections.conf(spark, catalog, "");
    if (!(contact instanceof IpBasedContactInfo)
        || !ConnectorHooks.isOurFactory(conf.get(ConnectorKeys.FACTORY, ""))) {
      return;
    }
    Map<String, String> given = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    String prefix = LayerReader.CATALOGS + catalog + ".";
    SparkConfs.of(spark)
        .forEach(
            (key, value) -> {
              if (key.startsWith(prefix)) {
                given.put(key.substring(prefix.length()), value);
              }
            });
    given.putAll(options);
    for (String key : SettingLayers.KEYS) {
      String value = given.get(key);
      if (value != null) {
        conf.set(key, value).set(LayerReader.asOption(key), value);
      }
    }

    TargetAuthConf first = TargetAuthConf.of((IpBasedContactInfo) contact, true);
    TargetAuthConf now = ConnectionDecider.decide(conf);
    if (!now.isSameServer(first)) {
      throw new IllegalArgumentException(
          "Cannot use the catalog "
              + catalog
              + ": it was first used with "
              + first.target()
              + ", and "
              + now.target().layer()
              + " now name "
              + now.target()
              + ". Declare a catalog for each, with "
              + LayerReader.CATALOGS
              + "<name>."
              + Setting.CONNECTION_STRING.key());
    }
  }
}
