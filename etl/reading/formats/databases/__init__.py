"""The files of database and statistics programs: Access, dBase and SAS."""
