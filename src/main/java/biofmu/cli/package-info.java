/** The {@code biofmu} command. Its commands and flags are an interface; these classes are not. */
package biofmu.cli;
