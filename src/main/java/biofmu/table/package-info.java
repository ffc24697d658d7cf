/**
 * Users' tables. {@link biofmu.table.Table} reads CSV, TSV and xlsx as people and instruments save them, and refuses
 * what is ambiguous; {@link biofmu.internal.CsvFiles} writes results.
 */
package biofmu.table;
