package dev.cosmoscassandra.emulator.internal.feed;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.cassandra.cql3.QueryOptions;
import org.apache.cassandra.cql3.selection.ResultSetBuilder;
import org.apache.cassandra.cql3.selection.Selection;
import org.apache.cassandra.cql3.statements.SelectStatement;
import org.apache.cassandra.db.Clustering;
import org.apache.cassandra.db.ColumnFamilyStore;
import org.apache.cassandra.db.DecoratedKey;
import org.apache.cassandra.db.ReadExecutionController;
import org.apache.cassandra.db.SinglePartitionReadCommand;
import org.apache.cassandra.db.Slices;
import org.apache.cassandra.db.filter.ClusteringIndexFilter;
import org.apache.cassandra.db.filter.ClusteringIndexNamesFilter;
import org.apache.cassandra.db.filter.ClusteringIndexSliceFilter;
import org.apache.cassandra.db.filter.ColumnFilter;
import org.apache.cassandra.db.partitions.FilteredPartition;
import org.apache.cassandra.db.rows.Row;
import org.apache.cassandra.db.rows.RowIterator;
import org.apache.cassandra.db.rows.UnfilteredRowIterators;
import org.apache.cassandra.utils.FBUtilities;

/** Reads the rows that some changes name, as a SELECT would return them. */
final class ChangedRows {
  private final SelectStatement select;
  private final ColumnFamilyStore store;
  private final ColumnFilter columns;
  private final ResultSetBuilder results;
  private final long now = FBUtilities.nowInSeconds();

  /** The change behind each row of {@link #results}. */
  private final List<Change> live = new ArrayList<>();

  private ChangedRows(SelectStatement select, ColumnFamilyStore store) {
    this.select = select;
    this.store = store;
    Selection.Selectors selectors = select.getSelection().newSelectors(QueryOptions.DEFAULT);
    columns = selectors.getColumnFilter();
    results = new ResultSetBuilder(select.getResultMetadata(), selectors, true);
  }

  /** The row of each change, unless it was deleted or has expired. */
  static Map<Change, List<ByteBuffer>> read(
      SelectStatement select, ColumnFamilyStore store, Collection<Change> changes) {
    return new ChangedRows(select, store).readAll(changes);
  }

  private Map<Change, List<ByteBuffer>> readAll(Collection<Change> changes) {
    // In token order, successive look-ups share much of their way through the indexes.
    Map<DecoratedKey, NavigableMap<Clustering<?>, Change>> byPartition = new TreeMap<>();
    for (Change change : changes) {
      DecoratedKey key = store.decorateKey(change.partition.key());
      if (change.clustering.kind() == Clustering.Kind.STATIC_CLUSTERING) {
        readStatic(key, change);
      } else {
        byPartition
            .computeIfAbsent(key, unused -> new TreeMap<>(select.table.comparator))
            .put(change.clustering, change);
      }
    }
    byPartition.forEach(this::readRows);
    List<List<ByteBuffer>> rows = results.build().rows;
    Map<Change, List<ByteBuffer>> byChange = new HashMap<>();
    for (int i = 0; i < live.size(); i++) {
      byChange.put(live.get(i), rows.get(i));
    }
    return byChange;
  }

  private void readRows(DecoratedKey key, NavigableMap<Clustering<?>, Change> wanted) {
    SinglePartitionReadCommand command =
        command(key, new ClusteringIndexNamesFilter(wanted.navigableKeySet(), false));
    try (ReadExecutionController controller = command.executionController();
        RowIterator rows = open(command, controller)) {
      if (rows.hasNext()) {
        FilteredPartition found = FilteredPartition.create(rows);
        for (Row row : found) {
          live.add(requireNonNull(wanted.get(row.clustering())));
        }
        select.processPartition(found.rowIterator(), QueryOptions.DEFAULT, results, now);
      }
    }
  }

  /** Static columns make a row of their own only in a partition that has no other. */
  private void readStatic(DecoratedKey key, Change change) {
    SinglePartitionReadCommand command =
        command(key, new ClusteringIndexSliceFilter(Slices.ALL, false));
    try (ReadExecutionController controller = command.executionController();
        RowIterator rows = open(command, controller)) {
      if (!rows.hasNext() && !rows.staticRow().isEmpty()) {
        live.add(change);
        select.processPartition(rows, QueryOptions.DEFAULT, results, now);
      }
    }
  }

  private SinglePartitionReadCommand command(DecoratedKey key, ClusteringIndexFilter filter) {
    return SinglePartitionReadCommand.create(select.table, now, key, columns, filter);
  }

  private RowIterator open(SinglePartitionReadCommand command, ReadExecutionController controller) {
    return UnfilteredRowIterators.filter(command.queryMemtableAndDisk(store, controller), now);
  }
}
