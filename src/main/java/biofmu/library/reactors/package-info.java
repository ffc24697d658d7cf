/** The reactors of the four papers. */
package biofmu.library.reactors;
