/** Soft sensors: observers that are derived from any reactor, and those of the papers. */
package biofmu.library.observers;
