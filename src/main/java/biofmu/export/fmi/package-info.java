/** What an FMU holds beside its code: the model description, the help page, and the archive itself. */
package biofmu.export.fmi;
