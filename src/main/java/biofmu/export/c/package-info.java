/** The emitter: a component's tables and functions as one C file, and the runtime's headers. */
package biofmu.export.c;
