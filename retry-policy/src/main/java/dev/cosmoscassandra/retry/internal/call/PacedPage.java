package dev.cosmoscassandra.retry.internal.call;

import com.datastax.oss.driver.api.core.cql.AsyncResultSet;
import com.datastax.oss.driver.api.core.cql.ColumnDefinitions;
import com.datastax.oss.driver.api.core.cql.ExecutionInfo;
import com.datastax.oss.driver.api.core.cql.Row;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** A page that is not the last, with our way to the next. */
final class PacedPage implements AsyncResultSet {
  private final AsyncResultSet page;
  private final Supplier<? extends CompletionStage<AsyncResultSet>> next;

  PacedPage(AsyncResultSet page, Supplier<? extends CompletionStage<AsyncResultSet>> next) {
    this.page = page;
    this.next = next;
  }

  @Override
  public CompletionStage<AsyncResultSet> fetchNextPage() {
    return next.get();
  }

  @Override
  public boolean hasMorePages() {
    return true;
  }

  @Override
  public ColumnDefinitions getColumnDefinitions() {
    return page.getColumnDefinitions();
  }

  @Override
  public ExecutionInfo getExecutionInfo() {
    return page.getExecutionInfo();
  }

  @Override
  public int remaining() {
    return page.remaining();
  }

  @Override
  public Iterable<Row> currentPage() {
    return page.currentPage();
  }

  @Override
  public boolean wasApplied() {
    return page.wasApplied();
  }
}
