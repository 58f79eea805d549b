package dev.cosmoscassandra.connection.internal.connector;

import com.datastax.spark.connector.cql.ContactInfo;
import com.datastax.spark.connector.cql.IpBasedContactInfo;
import com.datastax.spark.connector.datasource.CassandraTable;
import dev.cosmoscassandra.connection.internal.account.Layer;
import dev.cosmoscassandra.connection.internal.settings.Setting;
import dev.cosmoscassandra.connection.internal.settings.Settings;
import dev.cosmoscassandra.connection.internal.settings.SparkConfs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a DataFrame, a stream's sink or a catalog's table with the server from which it was loaded.
 *
 * <p>The connector reads the session's settings again for each scan and write. After {@code
 * spark.conf.set}, a copy from one account to another would so read the second. This optimizer rule
 * runs just before that, and gives each table an option that stands for its first connection.
 *
 * <p>It touches plans only through what every tree node has, since Catalyst's classes differ
 * between Spark versions.
 */
final class AccountPinning extends Rule<LogicalPlan> {
  private static final Logger LOG = LoggerFactory.getLogger(AccountPinning.class);
  private static final String PIN = (Settings.INTERNAL_PREFIX + "pin").toLowerCase(Locale.ROOT);

  /**
   * A pin is an index into this list, so that no key enters a plan. It has one entry for each
   * identity.
   */
  private static final List<TargetAuthConf> PINNED = new ArrayList<>();

  private static final Set<Object> INSTALLED = Collections.newSetFromMap(new WeakHashMap<>());

  private final SparkSession planning;

  private AccountPinning(SparkSession planning) {
    this.planning = planning;
  }

  /** Adds the rule to the active session and its relatives. They look for rules at each query. */
  static void install() {
    SparkSession spark = TaskContext.get() != null ? null : SparkConfs.activeSession().orElse(null);
    synchronized (INSTALLED) {
      try {
        if (spark != null && INSTALLED.add(spark)) {
          // By reflection, because Spark 4 has moved the method to a subclass.
          Object extensions = spark.getClass().getMethod("extensions").invoke(spark);
          if (INSTALLED.add(extensions)) {
            ((SparkSessionExtensions) extensions).injectOptimizerRule(AccountPinning::new);
          }
        }
      } catch (ReflectiveOperationException | LinkageError e) {
        warn(e);
      }
    }
  }

  /** The decision for a configuration, unless a pin in it says otherwise. */
  static TargetAuthConf orPinned(Map<String, String> given, Supplier<TargetAuthConf> decision) {
    String pin = given.get(PIN);
    if (pin == null) {
      return decision.get();
    }
    TargetAuthConf first = pinned(Integer.parseInt(pin));
    if (given.containsKey(LayerReader.TABLE)) {
      try {
        // The same account may have been given a new key.
        TargetAuthConf now = decision.get();
        return isSameServer(now, first) && now.target().kind() == first.target().kind()
            ? now
            : first;
      } catch (IllegalArgumentException e) {
        return first; // what is wrong with the settings now is no concern of this DataFrame
      }
    }
    // A catalog's table looks the same whether it was loaded before the change or after it.
    TargetAuthConf now = decision.get();
    if (!isSameServer(now, first) && now.target().layer() != Layer.OPTION) {
      String catalog = given.get(LayerReader.CLUSTER);
      throw new IllegalArgumentException(
          "Cannot use the catalog "
              + catalog
              + ": it was first used with "
              + first.target()
              + ", and "
              + now.target().layer()
              + " now name "
              + now.target()
              + ". Declare a catalog for each, with spark.sql.catalog.<name>."
              + Setting.CONNECTION_STRING.key());
    }
    return now;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    try {
      return pinAll(plan);
    } catch (LinkageError e) {
      warn(e);
      return plan;
    }
  }

  private LogicalPlan pinAll(LogicalPlan plan) {
    return pinArguments(plan.mapChildren(this::pinAll));
  }

  /** A scan holds its table, and a write holds a table or a relation that is not its child. */
  private LogicalPlan pinArguments(LogicalPlan node) {
    Object[] arguments = new Object[node.productArity()];
    boolean changed = false;
    for (int i = 0; i < arguments.length; i++) {
      Object argument = node.productElement(i);
      if (argument instanceof CassandraTable) {
        arguments[i] = pin((CassandraTable) argument);
      } else {
        arguments[i] =
            argument instanceof DataSourceV2Relation
                ? pinArguments((LogicalPlan) argument)
                : argument;
      }
      changed |= arguments[i] != argument;
    }
    return changed ? node.makeCopy(arguments) : node;
  }

  private CassandraTable pin(CassandraTable table) {
    ContactInfo contact = table.connector().conf().contactInfo();
    if (table.catalogConf().containsKey(PIN)
        || !(contact instanceof IpBasedContactInfo)
        || !(((IpBasedContactInfo) contact).authConf() instanceof TargetAuthConf)) {
      return table;
    }
    TargetAuthConf first = TargetAuthConf.of((IpBasedContactInfo) contact);
    String keyspace = table.metadata().getKeyspace().asInternal();
    if (table.session() != planning && first.target().layer().compareTo(Layer.CATALOG) < 0) {
      refuseOtherSession(table, keyspace, first);
    }
    Map<String, String> options = new HashMap<>(table.catalogConf());
    options.put(PIN, String.valueOf(indexOf(first)));
    options.put(LayerReader.CLUSTER, table.catalogName());
    options.put(LayerReader.KEYSPACE, keyspace);
    return new CassandraTable(
        table.session(),
        new CaseInsensitiveStringMap(options),
        table.connector(),
        table.catalogName(),
        table.metadata(),
        table.optionalSchema());
  }

  /** The connector loads a table under the thread's active session, whichever session was asked. */
  private void refuseOtherSession(CassandraTable table, String keyspace, TargetAuthConf first) {
    TargetAuthConf wanted =
        ConnectionDecider.decide(Connections.conf(planning, table.catalogName(), keyspace));
    if (!isSameServer(wanted, first)
        && !isSameServer(
            wanted,
            ConnectionDecider.decide(
                Connections.conf(table.session(), table.catalogName(), keyspace)))) {
      throw new IllegalArgumentException(
          "Cannot tell where "
              + keyspace
              + "."
              + table.name()
              + " is: this query's Spark session names "
              + wanted.target()
              + ", but the connector loaded the table under the thread's active session, which named "
              + first.target()
              + ". Give the option "
              + Setting.CONNECTION_STRING.key()
              + ", or call SparkSession.setActiveSession first");
    }
  }

  private static boolean isSameServer(TargetAuthConf one, TargetAuthConf other) {
    return one.target().address().equals(other.target().address());
  }

  private static synchronized int indexOf(TargetAuthConf connection) {
    if (!PINNED.contains(connection)) {
      PINNED.add(connection);
    }
    return PINNED.indexOf(connection);
  }

  private static synchronized TargetAuthConf pinned(int index) {
    return PINNED.get(index);
  }

  private static void warn(Throwable cause) {
    LOG.warn(
        "On this Spark, a DataFrame follows later changes of the session's account. To use two accounts, name each by the option {}. ({})",
        Setting.CONNECTION_STRING.key(),
        cause.toString());
  }
}
