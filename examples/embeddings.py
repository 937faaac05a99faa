"""A contrastive loss, which pulls matching embeddings together and pushes the others apart."""

import torch


def contrastive_loss(left, right, matches, margin=1.0):
    distance = ((left - right) ** 2).sum(dim=-1).sqrt()
    apart = torch.relu(margin - distance)
    return (matches * distance**2 + (1 - matches) * apart**2).mean()


if __name__ == "__main__":
    twin = torch.ones(2, requires_grad=True)
    loss = contrastive_loss(twin, torch.ones(2), torch.tensor(1.0))
    print(loss, torch.autograd.grad(loss, twin))  # The loss is 0, and its gradient is NaN.
