/** The figures of a benchmark run, judged against targets and shown as a table, JSON or a chart. */
@NullMarked
package ecal.bench.report;

import org.jspecify.annotations.NullMarked;
