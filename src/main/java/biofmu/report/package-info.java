/**
 * The self-contained HTML page that a command writes: text, tables, charts and directed graphs. It knows nothing of
 * models. This package serves the commands and is not part of the API: it may change in any release.
 */
package biofmu.report;
