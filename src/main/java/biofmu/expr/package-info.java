/** The expression graph in which all equations are written, with its derivatives and its evaluation. */
package biofmu.expr;
