// A session as a reader of Microsoft's HDInsight guide would type it. The host, port, TLS and key
// are in spark-defaults, where Ambari puts them.
import org.apache.spark.sql.cassandra._
import com.datastax.spark.connector._
import com.datastax.spark.connector.cql.CassandraConnector
import com.microsoft.azure.cosmosdb.cassandra

spark.conf.set("spark.cassandra.connection.factory", "com.microsoft.azure.cosmosdb.cassandra.CosmosDbConnectionFactory")
spark.conf.set("spark.cassandra.output.batch.size.rows", "1")
spark.conf.set("spark.cassandra.connection.connections_per_executor_max", "10")
spark.conf.set("spark.cassandra.output.concurrent.writes", "100")
spark.conf.set("spark.cassandra.concurrent.reads", "512")
spark.conf.set("spark.cassandra.output.batch.grouping.buffer.size", "1000")
spark.conf.set("spark.cassandra.connection.keep_alive_ms", "60000000")

val connector = CassandraConnector(sc)
connector.withSessionDo(_.execute("CREATE KEYSPACE IF NOT EXISTS guide WITH REPLICATION = {'class': 'SimpleStrategy', 'replication_factor': 1}"))
connector.withSessionDo(_.execute("CREATE TABLE IF NOT EXISTS guide.books (id TEXT PRIMARY KEY, title TEXT, year INT) WITH cosmosdb_provisioned_throughput=4000;"))
connector.withSessionDo(_.execute("INSERT INTO guide.books (id, title, year) VALUES ('old', 'Withdrawn', 1900)"))
connector.withSessionDo(_.execute("DELETE FROM guide.books WHERE id IN ('old', 'b1', 'b2');"))

// More tasks than the driver allows sessions before it warns of a leak.
val books = (1 to 12).map(n => (s"b$n", s"Volume $n", 2000 + n)).toDF("id", "title", "year").repartition(8)
books.write.mode("append").format("org.apache.spark.sql.cassandra").options(Map("keyspace" -> "guide", "table" -> "books", "output.consistency.level" -> "ALL", "ttl" -> "10000000")).save()

spark.read.format("org.apache.spark.sql.cassandra").options(Map("keyspace" -> "guide", "table" -> "books")).load.select("id", "title", "year").orderBy("year").show()
:quit
