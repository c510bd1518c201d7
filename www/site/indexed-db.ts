// The browser's IndexedDB, with promises.

export function result<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** A function that starts a transaction on a database's one store. The first call opens the database. */
export function storeIn(databaseName: string, name: string): (mode: IDBTransactionMode) => Promise<IDBObjectStore> {
  let database: Promise<IDBDatabase> | undefined;
  return async (mode) => {
    if (!database) {
      const request = indexedDB.open(databaseName, 1);
      request.onupgradeneeded = () => request.result.createObjectStore(name);
      database = result(request);
    }
    return (await database).transaction(name, mode).objectStore(name);
  };
}

/** Resolves once what was written through this store is on the disk. */
export function committed({ transaction }: IDBObjectStore): Promise<unknown> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}
