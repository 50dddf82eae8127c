/** News for whoever listens now. Unlike a signal it keeps nothing and redraws nothing. */
export class Topic<News> {
  private readonly listeners = new Set<(news: News) => void>();

  /** Gives the function that ends the subscription. */
  on(listener: (news: News) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  tell(news: News): void {
    for (const listener of this.listeners) listener(news);
  }
}
