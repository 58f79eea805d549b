package dev.cosmoscassandra.examples

import com.datastax.spark.connector._

/** Adds to counters with the RDD API. A throttled update is retried, and still counts once. */
object WordCounts {
  private val Verse = "the rain in spain stays mainly in the plain".split(' ').toSeq

  def main(arguments: Array[String]): Unit = Example.run { (spark, keyspace) =>
    keyspace.createTable("words", "word text PRIMARY KEY, seen counter", 400)
    val words = Seq.fill(20)(Verse).flatten

    spark.sparkContext
      .parallelize(words, 4)
      .map(word => (word, 1L))
      .saveToCassandra(keyspace.name, "words", SomeColumns("word", "seen"))

    val stored = spark.sparkContext.cassandraTable[(String, Long)](keyspace.name, "words").collect()
    val expected = words.groupBy(identity).map { case (word, all) => word -> all.size.toLong }
    Example.check("The counts", expected, stored.toMap)
    stored.sortBy { case (word, seen) => (-seen, word) }.foreach { case (word, seen) =>
      println(f"$word%-8s $seen%3d")
    }
  }
}
